/*
 * One request to the daemon from inside the guest, where curl and jq take a second to start.
 *
 *     api METHOD PATH [JSON] [FIELD...]
 *
 * PATH is under /api/v1. It prints the reply, or the fields (such as dut.leds.0) on one line.
 * The field @us is the time from connecting to the end of the reply. A status other than 2xx
 * prints "HTTP 504: DETAIL" and exits 1.
 */
#include <jansson.h>
#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#define PORT 2011
#define REPLY_SIZE (4 * 1024 * 1024)

static long long now_us(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000LL + now.tv_nsec / 1000;
}

/* HTTP/1.0, so that the reply is not chunked and ends with the connection. */
static int exchange(const char *method, const char *path, const char *body, char *reply)
{
    const struct sockaddr_in address = {
        .sin_family = AF_INET, .sin_port = htons(PORT), .sin_addr = {htonl(INADDR_LOOPBACK)}};
    const int fd = socket(AF_INET, SOCK_STREAM, 0);
    size_t size = 0;
    ssize_t count;

    if (fd < 0 || connect(fd, (const struct sockaddr *)&address, sizeof(address)) < 0)
        return -1;
    dprintf(fd, "%s /api/v1%s HTTP/1.0\r\nHost: 127.0.0.1:%d\r\nContent-Length: %zu\r\n\r\n%s",
            method, path, PORT, strlen(body), body);
    while ((count = read(fd, reply + size, REPLY_SIZE - 1 - size)) > 0)
        size += (size_t)count;
    close(fd);
    return strstr(reply, "\r\n\r\n") ? (int)strtol(reply + strlen("HTTP/1.1"), NULL, 10) : -1;
}

static void print_field(json_t *value, char *path)
{
    for (const char *key = strtok(path, "."); key; key = strtok(NULL, "."))
        value = json_is_array(value) ? json_array_get(value, strtoul(key, NULL, 10))
                                     : json_object_get(value, key);
    if (!value)
        fputs("missing", stdout);
    else if (json_is_string(value))
        fputs(json_string_value(value), stdout);
    else if (json_is_real(value))
        printf("%.10g", json_real_value(value));
    else
        json_dumpf(value, stdout, JSON_COMPACT | JSON_ENCODE_ANY);
}

int main(int count, char **arguments)
{
    static char reply[REPLY_SIZE];
    const int has_body = count > 3 && arguments[3][0] == '{', first_field = 3 + has_body;
    const long long start_us = now_us();
    const int status =
        count < 3 ? -1 : exchange(arguments[1], arguments[2], has_body ? arguments[3] : "", reply);
    const long long took_us = now_us() - start_us;
    const char *text;
    json_t *document;

    if (status < 0) {
        puts(count < 3 ? "usage: api METHOD PATH [JSON] [FIELD...]" : "no answer from the daemon");
        return 2;
    }
    text = strstr(reply, "\r\n\r\n") + 4;
    document = json_loads(text, 0, NULL);
    if (status / 100 != 2) {
        const char *detail = json_string_value(json_object_get(document, "detail"));

        printf("HTTP %d: %s\n", status, detail ? detail : text);
        return 1;
    }
    if (first_field == count)
        fputs(text, stdout);
    for (int i = first_field; i < count; i++) {
        if (strcmp(arguments[i], "@us") == 0)
            printf("%lld", took_us);
        else
            print_field(document, arguments[i]);
        putchar(i + 1 < count ? ' ' : '\n');
    }
    return 0;
}
