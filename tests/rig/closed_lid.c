/* For LD_PRELOAD: takes the nanoseconds in the file $SLEPT off the monotonic clock, which on Linux
   stands still while the machine sleeps. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

static volatile int64_t* slept;

__attribute__((constructor)) static void map_file(void) {
  slept = mmap(NULL, sizeof *slept, PROT_READ, MAP_SHARED, open(getenv("SLEPT"), O_RDONLY), 0);
}

static struct timespec shifted(clockid_t clock, struct timespec time, int sign) {
  if (clock != CLOCK_MONOTONIC || slept == NULL) return time;
  const int64_t nanoseconds = time.tv_sec * INT64_C(1000000000) + time.tv_nsec + sign * *slept;
  return (struct timespec){nanoseconds / 1000000000, nanoseconds % 1000000000};
}

int clock_gettime(clockid_t clock, struct timespec* time) {
  const int result = (int)syscall(SYS_clock_gettime, clock, time);
  *time = shifted(clock, *time, -1);
  return result;
}

int pthread_cond_clockwait(pthread_cond_t* condition, pthread_mutex_t* mutex, clockid_t clock,
                           const struct timespec* until) {
  const struct timespec real_until = shifted(clock, *until, 1);
  __typeof__(&pthread_cond_clockwait) real = dlsym(RTLD_NEXT, "pthread_cond_clockwait");
  return real(condition, mutex, clock, &real_until);
}
