// Runs before the .NET runtime, which would end the process on a processor without the instructions that it was compiled for.
// Such a processor, and every command but `run`, gets the managed tool.
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static int has_instructions(void)
{
  __builtin_cpu_init();
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2");
}

// Replacing this process, rather than starting another, leaves its id, signals and exit code as they are.
__attribute__((constructor(101))) static void hand_over(int count, char **arguments)
{
  static const char managed[] = "tofcloud-managed";
  if (count > 1 && strcmp(arguments[1], "run") == 0 && has_instructions())
  {
    return;
  }

  char path[PATH_MAX + sizeof managed] = "";
  if (readlink("/proc/self/exe", path, PATH_MAX) > 0)
  {
    strcpy(strrchr(path, '/') + 1, managed);
    arguments[0] = path;
    execv(path, arguments);
  }

  fprintf(stderr, "error: %s cannot be started (%s). Keep the published folder whole, and link to its tofcloud.\n", path, strerror(errno));
  _exit(1);
}
