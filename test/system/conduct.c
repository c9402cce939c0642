// Behaves as its argument says, for the tests of what passes through a recording.
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static volatile sig_atomic_t stopped;
static volatile long counter;

static void stop(int number) { stopped = number; }

int main(int count, char **arguments) {
  const char *task = count > 1 ? arguments[1] : "";
  if (!strcmp(task, "echo")) {
    for (int c; (c = getchar()) != EOF;) putchar(c);
    for (int i = 2; i < count; i++) fprintf(stderr, "[%s]", arguments[i]);
    return 7;
  }
  if (!strcmp(task, "fork")) {
    if (fork() == 0) {
      for (int i = 0; i < 1000000; i++) counter++;
      return puts("child") < 0;
    }
    wait(0);
  }
  if (!strcmp(task, "daemon") && fork() == 0) {
    // It outlives its parent, until its input ends.
    close(1);
    close(2);
    return getchar();
  }
  if (!strcmp(task, "exec")) execl(arguments[0], arguments[0], "echo", (char *)0);
  if (!strcmp(task, "crash")) raise(SIGSEGV);
  if (!strcmp(task, "stubborn")) {
    signal(SIGTERM, SIG_IGN);
    for (;;) counter++;
  }
  if (!strcmp(task, "wait")) {
    signal(SIGINT, stop);
    puts("ready");
    fflush(stdout);
    while (!stopped) usleep(1000);
    return 40 + stopped;
  }
  return 0;
}
