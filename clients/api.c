#include "clients/api.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <curl/curl.h>
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "lib/text/text.h"

#define DEFAULT_URL "http://127.0.0.1:2011"
#define API_ROOT "/api/v1"
#define LEASE_HEADER "Bqbench-Lease"
#define DEFAULT_TIMEOUT_S 30
#define CONNECT_TIMEOUT_MS 10000L
#define MAX_SECRET 1024
#define MAX_REPLY (64L << 20)

struct api {
    CURL *handle;
    struct curl_slist *headers; /* the lease's is the first, if there is one */
    char url[API_PATH_SIZE];
    const char *ca_file;
    bool local, has_token, has_lease, hide_lease;
    double timeout_s;
    long status;
    CURLcode code;
};

struct exchange {
    struct api *api;
    const char *method, *path, *body;
    size_t body_size;
    FILE *download; /* takes the body of a good reply, if set */
    FILE *memory;   /* takes every other */
    int write_errno;
};

static const char *setting(const struct cli *cli, const char *option, const char *variable)
{
    const char *value = option && cli_text(cli, option) ? cli_text(cli, option) : getenv(variable);

    return value && value[0] ? value : NULL;
}

static bool is_loopback(const char *host)
{
    struct in_addr address;

    return strcasecmp(host, "localhost") == 0 || strcmp(host, "[::1]") == 0 ||
           (inet_pton(AF_INET, host, &address) == 1 && ntohl(address.s_addr) >> 24 == 127);
}

static int set_url(struct api *api, const char *given, struct error *error)
{
    const bool has_scheme = strstr(given, "://");
    size_t length =
        (size_t)snprintf(api->url, sizeof(api->url), "%s%s", has_scheme ? "" : "http://", given);
    char *host = NULL;
    CURLU *parts;
    bool valid;

    if (length >= sizeof(api->url) || strpbrk(given, "@?#"))
        return error_set(error, "the URL is too long, or has a user name or a query; give only the "
                                "daemon's address, and the token with --token-file");
    while (api->url[length - 1] == '/')
        api->url[--length] = '\0';
    if (length > strlen(API_ROOT) && strcmp(api->url + length - strlen(API_ROOT), API_ROOT) == 0)
        api->url[length - strlen(API_ROOT)] = '\0';
    parts = curl_url();
    valid = (!strncasecmp(api->url, "http://", 7) || !strncasecmp(api->url, "https://", 8)) &&
            curl_url_set(parts, CURLUPART_URL, api->url, 0) == CURLUE_OK &&
            curl_url_get(parts, CURLUPART_HOST, &host, 0) == CURLUE_OK;
    api->local = valid && is_loopback(host);
    curl_free(host);
    curl_url_cleanup(parts);
    return valid ? 0 : error_set(error, "'%.100s' is not a URL such as " DEFAULT_URL, given);
}

/* The value is never shown, and cannot carry a second header with it. */
static int add_secret(struct api *api, const char *start, const char *what, const char *value,
                      struct error *error)
{
    char header[MAX_SECRET + 64];
    size_t length;

    value += strncmp(value, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    value += strspn(value, " \t\r\n");
    for (length = 0; isgraph((unsigned char)value[length]);)
        length++;
    if (length == 0 || length > MAX_SECRET || value[length + strspn(value + length, " \t\r\n")])
        return error_set(error, "%s must be one word of up to %d ASCII characters", what,
                         MAX_SECRET);
    snprintf(header, sizeof(header), "%s %.*s", start, (int)length, value);
    api->headers = curl_slist_append(api->headers, header);
    return 0;
}

static int set_headers(struct api *api, const struct cli *cli, struct error *error)
{
    const char *path = cli_text(cli, "token-file"), *token = setting(cli, NULL, "BQBENCH_TOKEN");
    const char *lease = setting(cli, "lease", "BQBENCH_LEASE");
    char *from_file = NULL;
    size_t size;
    int result = 0;

    if (lease && add_secret(api, LEASE_HEADER ":", "the lease's id", lease, error) < 0)
        return -1;
    api->has_lease = lease;
    api->headers = curl_slist_append(api->headers, "Content-Type: application/json");
    api->headers = curl_slist_append(api->headers, "Expect:");
    if (path && !(token = from_file = file_read(path, (size_t)2 * MAX_SECRET, &size, error)))
        return error_prefix(error, "--token-file");
    api->has_token = token;
    if (token)
        result = add_secret(api, "Authorization: Bearer", "the token", token, error);
    free(from_file);
    return result;
}

struct api *api_open(const struct cli *cli, struct error *error)
{
    const char *url = setting(cli, "url", "BQBENCH_URL");
    struct api *api = calloc(1, sizeof(*api));

    if (!api) {
        error_no_memory(error);
        return NULL;
    }
    api->timeout_s = DEFAULT_TIMEOUT_S;
    api->ca_file = setting(cli, "ca-file", "BQBENCH_CA_FILE");
    if (!(api->handle = curl_easy_init()))
        error_set(error, "libcurl cannot start");
    else if (set_url(api, url ? url : DEFAULT_URL, error) == 0 &&
             cli_number(cli, "timeout-s", 0.1, 86400, &api->timeout_s, error) == 0 &&
             set_headers(api, cli, error) == 0)
        return api;
    api_close(api);
    return NULL;
}

void api_close(struct api *api)
{
    if (!api)
        return;
    curl_easy_cleanup(api->handle);
    curl_slist_free_all(api->headers);
    curl_global_cleanup();
    free(api);
}

const char *api_url(const struct api *api)
{
    return api->url;
}

bool api_is_local(const struct api *api)
{
    return api->local;
}

long api_status(const struct api *api)
{
    return api->status;
}

bool api_may_recover(const struct api *api)
{
    switch (api->code) {
    case CURLE_OK: /* a proxy in front of the daemon gives the first */
        return api->status == API_BAD_GATEWAY || api->status == API_UNAVAILABLE;
    case CURLE_COULDNT_CONNECT:
    case CURLE_OPERATION_TIMEDOUT:
    case CURLE_GOT_NOTHING:
    case CURLE_SEND_ERROR:
    case CURLE_RECV_ERROR:
    case CURLE_PARTIAL_FILE:
        return true;
    default:
        return false;
    }
}

void api_allow_more_time(struct api *api, double seconds)
{
    api->timeout_s += seconds;
}

bool api_has_lease(const struct api *api)
{
    return api->has_lease;
}

void api_hide_lease(struct api *api, bool hide)
{
    api->hide_lease = hide;
}

static bool succeeded(const struct api *api)
{
    return api->status / 100 == 2;
}

static size_t receive(char *bytes, size_t size, size_t count, void *context)
{
    struct exchange *exchange = context;
    struct api *api = exchange->api;
    FILE *to = exchange->memory;

    curl_easy_getinfo(api->handle, CURLINFO_RESPONSE_CODE, &api->status);
    if (exchange->download && succeeded(api))
        to = exchange->download;
    if (to == exchange->memory && ftell(to) > MAX_REPLY)
        exchange->write_errno = EFBIG;
    else if (fwrite(bytes, size, count, to) != count)
        exchange->write_errno = errno;
    return exchange->write_errno ? 0 : size * count;
}

static CURLcode perform(struct exchange *exchange, char detail[CURL_ERROR_SIZE])
{
    struct api *api = exchange->api;
    CURL *handle = api->handle;
    char url[sizeof(api->url) + sizeof(API_ROOT) + API_PATH_SIZE];
    CURLcode result;

    snprintf(url, sizeof(url), "%s" API_ROOT "%s", api->url, exchange->path);
    curl_easy_setopt(handle, CURLOPT_URL, url);
    curl_easy_setopt(handle, CURLOPT_PATH_AS_IS, 1L);
    curl_easy_setopt(handle, CURLOPT_CUSTOMREQUEST, exchange->method);
    curl_easy_setopt(handle, CURLOPT_HTTPHEADER,
                     api->has_lease && api->hide_lease ? api->headers->next : api->headers);
    curl_easy_setopt(handle, CURLOPT_USERAGENT, "bqbench/" PACKAGE_VERSION);
    curl_easy_setopt(handle, CURLOPT_ERRORBUFFER, detail);
    curl_easy_setopt(handle, CURLOPT_WRITEFUNCTION, receive);
    curl_easy_setopt(handle, CURLOPT_WRITEDATA, exchange);
    curl_easy_setopt(handle, CURLOPT_CONNECTTIMEOUT_MS, CONNECT_TIMEOUT_MS);
    /* A download may take any time, as long as it moves. */
    curl_easy_setopt(handle, CURLOPT_TIMEOUT_MS,
                     exchange->download ? 0L : (long)(api->timeout_s * 1000));
    curl_easy_setopt(handle, CURLOPT_LOW_SPEED_LIMIT, 1L);
    curl_easy_setopt(handle, CURLOPT_LOW_SPEED_TIME, (long)api->timeout_s + 1);
    if (api->local)
        curl_easy_setopt(handle, CURLOPT_PROXY, "");
    if (api->ca_file)
        curl_easy_setopt(handle, CURLOPT_CAINFO, api->ca_file);
    if (exchange->body) {
        /* On a kept connection that has died libcurl asks again, and a write must not repeat. */
        curl_easy_setopt(handle, CURLOPT_FRESH_CONNECT, 1L);
        curl_easy_setopt(handle, CURLOPT_POSTFIELDSIZE, (long)exchange->body_size);
        curl_easy_setopt(handle, CURLOPT_POSTFIELDS, exchange->body);
    }
    result = api->code = curl_easy_perform(handle);
    api->status = API_NOT_REACHED;
    if (result == CURLE_OK)
        curl_easy_getinfo(handle, CURLINFO_RESPONSE_CODE, &api->status);
    curl_easy_reset(handle);
    return result;
}

static int explain_transport(const struct exchange *exchange, CURLcode code, const char *detail,
                             struct error *error)
{
    const struct api *api = exchange->api;

    if (exchange->write_errno)
        return error_set(error, "cannot keep the reply: %s", strerror(exchange->write_errno));
    if (!detail[0])
        detail = curl_easy_strerror(code);
    switch (code) {
    case CURLE_COULDNT_CONNECT:
        return error_set(error,
                         "nothing answers at %s; start bqbenchd, or give its address with --url",
                         api->url);
    case CURLE_OPERATION_TIMEDOUT:
        return error_set(error, "%s did not answer in time (see --timeout-s)%s", api->url,
                         exchange->body ? "; it may have carried out the request all the same"
                                        : "");
    case CURLE_PEER_FAILED_VERIFICATION:
    case CURLE_SSL_CACERT_BADFILE:
        return error_set(error, "%s is not trusted (%s); give its certificate with --ca-file",
                         api->url, detail);
    case CURLE_SSL_CONNECT_ERROR:
    case CURLE_GOT_NOTHING:
        return error_set(error, "%s: %s; check whether it speaks http or https", api->url, detail);
    default:
        return error_set(error, "%s: %s", api->url, detail);
    }
}

static int explain_refusal(const struct api *api, const json_t *problem, struct error *error)
{
    const char *detail = json_string_value(json_object_get(problem, "detail"));

    if (!detail)
        return error_set(error, "%s answers with HTTP status %ld, and not as bqbenchd does",
                         api->url, api->status);
    if (api->status == API_UNAUTHORIZED && !api->has_token)
        return error_set(error, "%s (give it with --token-file or BQBENCH_TOKEN)", detail);
    if (strstr(detail, LEASE_HEADER))
        return error_set(error, "%s (with --lease or BQBENCH_LEASE)", detail);
    return error_set(error, "%s", detail);
}

static json_t *request(struct exchange exchange, struct error *error)
{
    char detail[CURL_ERROR_SIZE] = "", *text = NULL;
    json_t *reply;
    size_t size = 0;
    CURLcode code;

    if (!(exchange.memory = open_memstream(&text, &size))) {
        error_no_memory(error);
        return NULL;
    }
    code = perform(&exchange, detail);
    fclose(exchange.memory);
    reply = size ? json_loadb(text, size, 0, NULL) : json_null();
    free(text);
    if (code != CURLE_OK)
        explain_transport(&exchange, code, detail, error);
    else if (!succeeded(exchange.api) || !reply)
        explain_refusal(exchange.api, reply, error);
    else
        return reply;
    json_decref(reply);
    return NULL;
}

json_t *api_get(struct api *api, struct error *error, const char *path, ...)
{
    char whole[API_PATH_SIZE];
    va_list arguments;

    va_start(arguments, path);
    vsnprintf(whole, sizeof(whole), path, arguments);
    va_end(arguments);
    return request((struct exchange){.api = api, .method = "GET", .path = whole}, error);
}

json_t *api_send(struct api *api, const char *method, json_t *body, struct error *error,
                 const char *path, ...)
{
    char whole[API_PATH_SIZE], *text = body ? json_dumps(body, JSON_COMPACT) : NULL;
    va_list arguments;
    json_t *reply;

    va_start(arguments, path);
    vsnprintf(whole, sizeof(whole), path, arguments);
    va_end(arguments);
    reply = request((struct exchange){.api = api,
                                      .method = method,
                                      .path = whole,
                                      .body = text ? text : "",
                                      .body_size = text ? strlen(text) : 0},
                    error);
    free(text);
    json_decref(body);
    return reply;
}

json_t *api_post_text(struct api *api, const char *path, const char *text, size_t size,
                      struct error *error)
{
    return request(
        (struct exchange){
            .api = api, .method = "POST", .path = path, .body = text, .body_size = size},
        error);
}

int api_save(struct api *api, const char *path, struct new_file *file, struct error *error)
{
    json_t *reply = request(
        (struct exchange){.api = api, .method = "GET", .path = path, .download = file->stream},
        error);

    json_decref(reply);
    if (reply)
        return new_file_keep(file, error);
    new_file_discard(file);
    return -1;
}

struct api_segment api_escape(const char *word)
{
    struct api_segment segment = {""};

    for (size_t used = 0; *word && used + sizeof("%00") <= sizeof(segment.text); word++) {
        const unsigned char c = (unsigned char)*word;

        used += (size_t)sprintf(segment.text + used,
                                isalnum(c) || strchr("-_.", c) ? "%c" : "%%%02X", c);
    }
    return segment;
}
