#include "tests/store/reader.h"

#include <unistd.h>

void with_reader(const char *line) {
    const char *as_nobody = "setpriv --reuid=nobody --regid=$(id -g nobody) --clear-groups";
    /* That user may not reach the build's folder. */
    shell("test -e dayclear || install \"$DAYCLEAR_BUILD/dayclear\" .; chmod 755 .; umask 022;"
          "rm -rf out; mkdir -m 777 out; export DAYCLEAR_DB='%s' DAYCLEAR_SCHEMA='%s';"
          "writer() { ./dayclear \"$@\"; }; reader() { %s ./dayclear \"$@\"; }; %s",
          t.database, t.schema, geteuid() == 0 && !t.postgres ? as_nobody : "", line);
}

char *read_everything(const char *who) {
    with_reader(
        text("{ for words in 'status --market pool' runs scenario 'verify --run native' 'compare "
             "native grid'"
             "    'report --run grid --against native' 'query --saved accuracy'"
             "    'export order_results --run native' 'export --market native -o out/native'"
             "    'export --market pool --day 2024-01-01 --mps -'; do %s $words; done;"
             "  cat out/native/*; } >everything",
             who));
    return file_text("everything");
}
