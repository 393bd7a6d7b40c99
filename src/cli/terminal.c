/* Messages and the progress bar, on standard error. A failure to write them changes nothing. */
#include "cli/cli.h"

#include "base/utf8.h"

#include <math.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { BAR_WIDTH = 30, USUAL_WIDTH = 80 };

static atomic_bool bar_shown;

void cli_put_text(FILE *out, const char *text) {
    while (*text) {
        for (const char *end = text + dc_utf8_valid_length(text); text < end; text++)
            (void)fputc((unsigned char)*text < ' ' || *text == 0x7F ? ' ' : *text, out);
        if (*text) {
            (void)fputc('?', out);
            text++;
        }
    }
}

void cli_hide_progress(void) {
    if (atomic_exchange(&bar_shown, false))
        (void)fputs("\r\033[K", stderr);
    (void)fflush(stderr);
}

void cli_say(const char *format, ...) {
    dc_error line;
    va_list arguments;
    va_start(arguments, format);
    dc_error_vset(&line, format, arguments);
    va_end(arguments);
    (void)fflush(stdout);
    flockfile(stderr);
    cli_hide_progress();
    cli_put_text(stderr, line.message);
    (void)fputc('\n', stderr);
    funlockfile(stderr);
}

void cli_show_progress(long done, long due, double seconds) {
    if (!isatty(STDERR_FILENO) || done < 1 || due < done)
        return;
    char bar[BAR_WIDTH + 1] = "";
    for (long i = 0; i < BAR_WIDTH; i++)
        bar[i] = i < BAR_WIDTH * done / due ? '#' : '-';
    long left_s = (long)(seconds / (double)done * (double)(due - done) + 0.5);
    (void)fprintf(stderr, "\r[%s] %ld/%ld days, %ld:%02ld:%02ld left\033[K", bar, done, due,
                  left_s / 3600, left_s / 60 % 60, left_s % 60);
    (void)fflush(stderr);
    bar_shown = true;
}

/* A longer line would wrap, and could not be drawn over. */
static int terminal_width(void) {
    struct winsize size;
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 1 ? size.ws_col
                                                                           : USUAL_WIDTH;
}

void cli_show_search(const dayclear_progress_report *report, long done, long due) {
    char line[DC_NAME_SIZE] = "";
    if (!isatty(STDERR_FILENO))
        return;
    if (!isnan(report->objective))
        dc_append(line, sizeof line, ", ", "%s %.0f", report->is_cost ? "cost" : "welfare",
                  report->objective);
    if (!isnan(report->bound))
        dc_append(line, sizeof line, ", ", "bound %.0f", report->bound);
    if (!isnan(report->gap))
        dc_append(line, sizeof line, ", ", "gap %.1e", report->gap);
    dc_append(line, sizeof line, ", ", "%.0f s", report->seconds);
    if (due > 1)
        dc_append(line, sizeof line, ", ", "%ld/%ld days", done, due);
    int room = terminal_width() - 1 - (int)(strlen(report->day) + strlen(": "));
    (void)fprintf(stderr, "\r%s: %.*s\033[K", report->day, room > 0 ? room : 0, line);
    (void)fflush(stderr);
    bar_shown = true;
}
