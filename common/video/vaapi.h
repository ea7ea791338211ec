// Feeds a VA-API encoder, which takes its pictures in the graphics card's memory.
#pragma once

#include "common/sys/libav.h"
#include "common/video/picture.h"

namespace pitlink {

/// For an encoder that is not open yet. Throws when the machine has no such card.
void use_vaapi(AVCodecContext& codec);
void upload_to_vaapi(const AVCodecContext& codec, const Picture& picture, AVFrame& uploaded);

}  // namespace pitlink
