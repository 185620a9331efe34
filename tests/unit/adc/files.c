#include "tests/unit/adc/files.h"

#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/text/text.h"
#include "tests/unit/unit.h"

static char folder[PATH_MAX], home[PATH_MAX];

void files_enter(void)
{
    const char *parent = getenv("TMPDIR");

    snprintf(folder, sizeof(folder), "%s/bqbench-XXXXXX", parent ? parent : "/tmp");
    ck_assert_ptr_nonnull(getcwd(home, sizeof(home)));
    ck_assert_ptr_nonnull(mkdtemp(folder));
    ck_assert_int_eq(chdir(folder), 0);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

void files_leave(void)
{
    ck_assert_int_eq(chdir(home), 0);
    ck_assert_int_eq(nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS), 0);
}

void files_put(const char *path, const char *text)
{
    FILE *file = fopen("new", "w");
    char parent[PATH_MAX];

    ck_assert_ptr_nonnull(file);
    fputs(text, file);
    ck_assert_int_eq(fclose(file), 0);
    for (const char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        text_copy(parent, (size_t)(slash - path) + 1, path);
        mkdir(parent, 0700);
    }
    ck_assert_int_eq(rename("new", path), 0);
}
