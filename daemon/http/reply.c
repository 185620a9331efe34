/* Replies, with the headers that each must have, and errors as RFC 9457 problem documents. */
#include <stdlib.h>
#include <string.h>

#include "daemon/http/internal.h"
#include "daemon/json/fields.h"

#define PAGE_POLICY                                                                                \
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "                    \
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
#define DATA_POLICY "default-src 'none'; frame-ancestors 'none'"

static const unsigned statuses[] = {
    [ERROR_INVALID] = MHD_HTTP_BAD_REQUEST,
    [ERROR_NOT_FOUND] = MHD_HTTP_NOT_FOUND,
    [ERROR_NOT_ALLOWED] = MHD_HTTP_METHOD_NOT_ALLOWED,
    [ERROR_CONFLICT] = MHD_HTTP_CONFLICT,
    [ERROR_TOO_LARGE] = MHD_HTTP_CONTENT_TOO_LARGE,
    [ERROR_BUSY] = MHD_HTTP_SERVICE_UNAVAILABLE,
    [ERROR_LINK] = MHD_HTTP_BAD_GATEWAY,
    [ERROR_NO_REPLY] = MHD_HTTP_GATEWAY_TIMEOUT,
    [ERROR_STORAGE] = MHD_HTTP_INSUFFICIENT_STORAGE,
    [ERROR_UNAUTHORIZED] = MHD_HTTP_UNAUTHORIZED,
    [ERROR_FORBIDDEN] = MHD_HTTP_FORBIDDEN,
    [ERROR_INTERNAL] = MHD_HTTP_INTERNAL_SERVER_ERROR,
};

static int out_of_memory(struct call *call)
{
    return error_no_memory(&call->error);
}

int reply_with(struct call *call, struct MHD_Response *response, const char *content_type)
{
    const bool is_page = strncmp(content_type, "text/html", strlen("text/html")) == 0;

    if (!response)
        return out_of_memory(call);
    MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE, content_type);
    MHD_add_response_header(response, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
    MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
    MHD_add_response_header(response, "Content-Security-Policy",
                            call->policy ? call->policy
                            : is_page    ? PAGE_POLICY
                                         : DATA_POLICY);
    if (call->unstored)
        MHD_add_response_header(response, "Bqbench-Stored", "false");
    call->response = response;
    return 0;
}

int reply_text(struct call *call, char *text, const char *content_type)
{
    struct MHD_Response *response =
        text ? MHD_create_response_from_buffer(strlen(text), text, MHD_RESPMEM_MUST_FREE) : NULL;

    if (!response)
        free(text);
    return reply_with(call, response, content_type);
}

char *json_line(json_t *value)
{
    char *text = json_dumps(value, JSON_OUTPUT), *line;
    const size_t length = text ? strlen(text) : 0;

    json_decref(value);
    line = text ? realloc(text, length + sizeof("\n")) : NULL;
    if (line)
        memcpy(line + length, "\n", sizeof("\n"));
    else
        free(text);
    return line;
}

int reply_json(struct call *call, json_t *value)
{
    if (!value)
        return call->error.text[0] ? -1 : out_of_memory(call);
    return reply_text(call, json_line(value), "application/json");
}

int reply_view(struct call *call, json_t *(*view)(const struct snapshot *bench))
{
    struct snapshot now;

    call_snapshot(call, &now);
    return reply_json(call, view(&now));
}

void reply_problem(struct call *call)
{
    const enum error_kind kind = call->error.kind;
    json_t *problem = json_pack("{s:s, s:s, s:i, s:s}", "type", "about:blank", "title",
                                MHD_get_reason_phrase_for(statuses[kind]), "status",
                                (int)statuses[kind], "detail", call->error.text);

    call->status = statuses[kind];
    if (reply_text(call, json_line(problem), "application/problem+json") < 0)
        return;
    /* A register that refuses one of GET and PUT takes the other. */
    if (kind == ERROR_NOT_ALLOWED)
        MHD_add_response_header(call->response, MHD_HTTP_HEADER_ALLOW,
                                !call->route                              ? call->allow
                                : strcmp(call->route->method, "GET") == 0 ? "PUT"
                                                                          : "GET");
    if (kind == ERROR_UNAUTHORIZED)
        MHD_add_response_header(call->response, MHD_HTTP_HEADER_WWW_AUTHENTICATE, "Bearer");
    if (kind == ERROR_BUSY)
        MHD_add_response_header(call->response, MHD_HTTP_HEADER_RETRY_AFTER, "1");
}
