/* A signal asks the library to stop. If it has not stopped within GRACE_US, for example because the
 * server does not answer, the program exits at once. The database then rolls back what was not
 * committed. */
#include "cli/cli.h"

#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

enum { GRACE_US = 600000 };

static dayclear *_Atomic watched;
static atomic_int received;
static char exit_message[DC_MESSAGE_SIZE];

static void give_up(int number) {
    (void)number;
    ssize_t written = write(STDERR_FILENO, exit_message, strlen(exit_message));
    (void)written;
    _exit(CLI_SIGNAL_EXIT_BASE + received);
}

static void on_signal(int number) {
    dayclear *db = watched;
    if (db)
        dayclear_interrupt(db);
    if (atomic_exchange(&received, number) == 0 &&
        setitimer(ITIMER_REAL, &(struct itimerval){.it_value.tv_usec = GRACE_US}, NULL) != 0)
        give_up(number);
}

void cli_watch_signals(const char *advice) {
    dc_format(exit_message, sizeof exit_message, "\ndayclear: interrupted%s%s\n",
              advice ? "; " : "", advice ? advice : "");
    struct sigaction stop = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    /* Past a file-size limit, a write should fail like any other. */
    if (sigaction(SIGALRM, &(struct sigaction){.sa_handler = give_up}, NULL) != 0 ||
        sigaction(SIGXFSZ, &(struct sigaction){.sa_handler = SIG_IGN}, NULL) != 0 ||
        sigaction(SIGINT, &stop, NULL) != 0 || sigaction(SIGTERM, &stop, NULL) != 0)
        cli_say("dayclear: cannot handle signals; Ctrl-C will end the program at once");
}

void cli_interrupt_on_signal(dayclear *db) {
    watched = db;
    if (db && received)
        dayclear_interrupt(db);
}

int cli_signal_received(void) {
    return received;
}
