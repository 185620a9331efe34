#include "clients/files.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

char *file_read(const char *path, size_t limit, size_t *size, struct error *error)
{
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "rbe");
    char *text = file ? malloc(limit + 1) : NULL;

    if (text)
        *size = fread(text, 1, limit + 1, file);
    if (!text || ferror(file) || *size > limit) {
        if (text && *size > limit)
            error_set(error, "%s is larger than %zu bytes", path, limit);
        else
            error_set(error, "cannot read %s: %s", path, strerror(errno));
        free(text);
        text = NULL;
    } else {
        text[*size] = '\0';
    }
    if (file && file != stdin)
        fclose(file);
    return text;
}

static int cannot_write(const struct new_file *file, struct error *error)
{
    return error_set(error, "cannot write %s: %s", file->path, strerror(errno));
}

int new_file_open(struct new_file *file, const char *path, struct error *error)
{
    struct stat existing;

    *file = (struct new_file){.path = path};
    if (strcmp(path, "-") == 0) {
        file->stream = stdout;
    } else if (lstat(path, &existing) == 0 && !S_ISREG(existing.st_mode)) {
        /* A device, pipe or link must stay what it is. */
        file->stream = fopen(path, "we");
    } else {
        snprintf(file->temporary, sizeof(file->temporary), "%s.%ld.part", path, (long)getpid());
        file->stream = fopen(file->temporary, "wxe");
    }
    return file->stream ? 0 : cannot_write(file, error);
}

int new_file_keep(struct new_file *file, struct error *error)
{
    bool failed = ferror(file->stream);

    failed |= (file->stream == stdout ? fflush(stdout) : fclose(file->stream)) != 0;
    file->stream = NULL;
    if (!failed && (!file->temporary[0] || rename(file->temporary, file->path) == 0))
        return 0;
    cannot_write(file, error);
    new_file_discard(file);
    return -1;
}

void new_file_discard(struct new_file *file)
{
    if (file->stream && file->stream != stdout)
        fclose(file->stream);
    file->stream = NULL;
    if (file->temporary[0])
        unlink(file->temporary);
}
