/* Who may use the bench: the token, and the checks that keep other sites' pages out. */
#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "daemon/http/internal.h"
#include "daemon/json/document.h"
#include "daemon/json/fields.h"
#include "lib/text/secret.h"
#include "lib/text/text.h"

#define MAX_TOKEN_LENGTH 512
#define HOST_SIZE 256
#define WHITE_SPACE " \t\r\n"

static int read_if_set(const char *setting, const char *path, char **text, struct error *error)
{
    if (path[0] && !(*text = document_read(path, error)))
        return error_prefix(error, "%s", setting);
    return 0;
}

/* No message here may show any of the token. */
static int trim_token(char *token, const char *path, struct error *error)
{
    const char *start = token + strspn(token, WHITE_SPACE), *end = start;

    while (*end > ' ' && *end <= '~')
        end++;
    if (end == start || end - start > MAX_TOKEN_LENGTH || end[strspn(end, WHITE_SPACE)] != '\0')
        return error_set(error,
                         "http.token_file: %s must hold one word of 1 to %d ASCII characters; "
                         "`openssl rand -hex 24` makes one",
                         path, MAX_TOKEN_LENGTH);
    memmove(token, start, (size_t)(end - start));
    token[end - start] = '\0';
    return 0;
}

int credentials_load(const struct settings *settings, struct credentials *credentials,
                     struct error *error)
{
    if (read_if_set("http.token_file", settings->http.token_file, &credentials->token, error) < 0 ||
        read_if_set("http.tls_cert_file", settings->http.tls_cert_file, &credentials->tls_cert,
                    error) < 0 ||
        read_if_set("http.tls_key_file", settings->http.tls_key_file, &credentials->tls_key,
                    error) < 0)
        return -1;
    return credentials->token ? trim_token(credentials->token, settings->http.token_file, error)
                              : 0;
}

void credentials_free(struct credentials *credentials)
{
    free(credentials->token);
    free(credentials->tls_cert);
    free(credentials->tls_key);
}

int access_check_token(struct call *call)
{
    static const char scheme[] = "Bearer ";
    const char *token = call->server->credentials.token, *header;

    if (!token || call->route->flags & ROUTE_PUBLIC)
        return 0;
    header = call_header(call, MHD_HTTP_HEADER_AUTHORIZATION);
    if (!header || strncasecmp(header, scheme, strlen(scheme)) != 0)
        return error_set_kind(&call->error, ERROR_UNAUTHORIZED,
                              "this bench needs its token: send \"Authorization: Bearer TOKEN\"");
    header += strlen(scheme);
    if (!secret_matches(token, header + strspn(header, " ")))
        return error_set_kind(&call->error, ERROR_UNAUTHORIZED,
                              "the token is wrong; it is in the daemon's http.token_file");
    return 0;
}

/* "name:port" or "[address]:port" without the port and brackets. */
static void host_name(const char *authority, char name[HOST_SIZE])
{
    const bool bracketed = authority[0] == '[';

    text_copy(name, HOST_SIZE, authority + bracketed);
    name[strcspn(name, bracketed ? "]" : ":")] = '\0';
}

static bool is_listed(const char *list, const char *name)
{
    while (*(list += strspn(list, ", "))) {
        const size_t length = strcspn(list, ", ");

        if (length == strlen(name) && strncasecmp(list, name, length) == 0)
            return true;
        list += length;
    }
    return false;
}

/* Only endings that nobody can register: "pi.example.com" could be anyone's. */
static bool is_own_name(const char *name)
{
    char own[HOST_SIZE] = "";
    const size_t length = gethostname(own, sizeof(own) - 1) == 0 ? strlen(own) : 0;

    return length > 0 && strncasecmp(name, own, length) == 0 &&
           text_find(NAMES("", ".local", ".lan", ".home.arpa", ".internal"), name + length) >= 0;
}

/* Another site can point a name of its own at this machine, but it cannot own an address. */
static bool is_known_host(const struct server *server, const char *name)
{
    const bool on_network = server->credentials.token != NULL;
    struct in6_addr v6;
    struct in_addr v4;

    if (inet_pton(AF_INET, name, &v4) == 1)
        return on_network || ntohl(v4.s_addr) >> 24 == IN_LOOPBACKNET;
    if (inet_pton(AF_INET6, name, &v6) == 1)
        return on_network || IN6_IS_ADDR_LOOPBACK(&v6);
    return strcasecmp(name, "localhost") == 0 ||
           is_listed(server->services.settings->http.hosts, name) ||
           (on_network && is_own_name(name));
}

static bool is_same_origin(const char *origin, const char *host)
{
    const char *authority = strstr(origin, "://");

    return host && authority && strcasecmp(authority + strlen("://"), host) == 0;
}

/* A browser sends no Origin with another site's <img> or link, but it does say where that was. */
static bool is_cross_site_call(const struct call *call)
{
    const char *site = call_header(call, "Sec-Fetch-Site");

    return site && text_find(NAMES("same-origin", "none"), site) < 0 &&
           strncasecmp(call->path, "/api/", strlen("/api/")) == 0;
}

int access_check_site(struct call *call)
{
    const char *host = call_header(call, MHD_HTTP_HEADER_HOST);
    const char *origin = call_header(call, MHD_HTTP_HEADER_ORIGIN);
    char name[HOST_SIZE];

    if (host) {
        host_name(host, name);
        if (!is_known_host(call->server, name))
            return error_set_kind(&call->error, ERROR_FORBIDDEN,
                                  "the bench does not answer to the name \"%.100s\"; use its "
                                  "address, or add the name to http.hosts",
                                  name);
    }
    if ((origin && !is_same_origin(origin, host)) || is_cross_site_call(call))
        return error_set_kind(&call->error, ERROR_FORBIDDEN,
                              "a page from another site may not use the bench; open the bench's "
                              "own address");
    return 0;
}
