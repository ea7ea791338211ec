#include "pit/outings/formats/export_data.h"

#include "common/sys/error.h"
#include "pit/outings/formats/csv_writer.h"
#include "pit/outings/formats/writers.h"

namespace pitlink::pit {
namespace {

using Writer = void (*)(const DataExport&, SampleSource&, const ExportProgress&);

Writer writer_for(const fs::path& output) {
  constexpr auto kWriters =
      std::to_array<std::pair<std::string_view, Writer>>({{".csv", write_csv},
                                                          {".ld", write_ld},
                                                          {".ldx", write_ldx},
                                                          {".mat", write_mat},
                                                          {".mcap", write_mcap}});
  const auto ending = lower_ending(output);
  for (const auto& [its_ending, writer] : kWriters) {
    if (its_ending == ending) return writer;
  }
  return nullptr;
}

}  // namespace

bool is_data_file(const fs::path& output) { return writer_for(output) != nullptr; }

fs::path ldx_beside(const fs::path& output) { return fs::path(output).replace_extension(".ldx"); }

std::vector<Remark> export_data(const DataExport& job, const ExportProgress& progress) {
  const auto write = writer_for(job.output);
  if (write == nullptr)
    fail("cannot write {}: the name must end in .csv, .ld, .mat or .mcap", job.output.string());
  if (std::error_code ignored; fs::equivalent(job.input, job.output, ignored))
    fail("cannot write {}: it is the input", job.output.string());
  SampleSource source(job.input, job.setup.catalogue, job.range, job.channels);
  write(job, source, progress);
  progress(1);
  return source.account();
}

}  // namespace pitlink::pit
