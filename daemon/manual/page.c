#include "daemon/manual/page.h"

#include <cmark-gfm-core-extensions.h>
#include <cmark-gfm.h>
#include <ctype.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#define TEXT_SIZE 256

#define PAGE                                                                                       \
    "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"                      \
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"                   \
    "<title>%s - bqbench</title>\n"                                                                \
    "<link rel=\"icon\" href=\"../icon.svg\" type=\"image/svg+xml\">\n"                            \
    "<link rel=\"stylesheet\" href=\"../style/base.css\">\n"                                       \
    "<link rel=\"stylesheet\" href=\"../style/manual.css\">\n"                                     \
    "<script type=\"module\" src=\"../help/manual-page.js\"></script>\n</head>\n<body>\n"          \
    "<nav><a href=\"../\">Dashboard</a> <a href=\"index.html\">Contents</a> "                      \
    "<a href=\"troubleshooting.html\">Symptoms</a> <a href=\"glossary.html\">Glossary</a></nav>\n" \
    "<main>\n%s</main>\n</body>\n</html>\n"

/* A heading's words, less any character that means something in HTML. */
static void heading_text(cmark_node *heading, char text[TEXT_SIZE])
{
    cmark_iter *walk = cmark_iter_new(heading);
    size_t length = 0;

    while (cmark_iter_next(walk) != CMARK_EVENT_DONE)
        for (const char *at = cmark_node_get_literal(cmark_iter_get_node(walk)); at && *at; at++)
            if (length < TEXT_SIZE - 1 && !strchr("<>&\"", *at))
                text[length++] = *at;
    text[length] = '\0';
    cmark_iter_free(walk);
}

static void make_anchor(const char *text, char anchor[TEXT_SIZE])
{
    for (; *text; text++)
        if (*text == ' ')
            *anchor++ = '-';
        else if (isalnum((unsigned char)*text) || *text == '-' || *text == '_')
            *anchor++ = (char)tolower((unsigned char)*text);
    *anchor = '\0';
}

/* An empty node before `node`, which puts this markup round what it is given. */
static cmark_node *insert_markup(cmark_node *node, cmark_node_type type, const char *opening,
                                 const char *closing)
{
    cmark_node *markup = cmark_node_new(type);

    cmark_node_set_on_enter(markup, opening);
    cmark_node_set_on_exit(markup, closing);
    cmark_node_insert_before(node, markup);
    return markup;
}

static void anchor_heading(cmark_node *heading, char title[TEXT_SIZE])
{
    char text[TEXT_SIZE], anchor[TEXT_SIZE], opening[TEXT_SIZE + 32];

    heading_text(heading, text);
    if (!text[0])
        return;
    if (!title[0])
        memcpy(title, text, TEXT_SIZE);
    make_anchor(text, anchor);
    snprintf(opening, sizeof(opening), "<span id=\"%s\">", anchor);
    insert_markup(cmark_node_first_child(heading), CMARK_NODE_CUSTOM_INLINE, opening, "</span>");
}

static void lead_to_html(cmark_node *link)
{
    const char *url = cmark_node_get_url(link);
    const size_t length = strcspn(url, "#"), ending = strlen(".md");
    char *page;

    if (strchr(url, ':') || length <= ending || strncmp(url + length - ending, ".md", ending) != 0)
        return;
    if (asprintf(&page, "%.*s.html%s", (int)(length - ending), url, url + length) < 0)
        return;
    cmark_node_set_url(link, page);
    free(page);
}

/* What may be wider than a phone scrolls by itself, from the keyboard too. */
static void let_scroll(cmark_node *node, cmark_node_type type, const char *element)
{
    char opening[64], closing[16];

    snprintf(opening, sizeof(opening), "<%s class=\"wide\" tabindex=\"0\">", element);
    snprintf(closing, sizeof(closing), "</%s>", element);
    cmark_node_append_child(insert_markup(node, type, opening, closing), node);
}

static void adapt(cmark_node *document, char title[TEXT_SIZE])
{
    cmark_iter *walk = cmark_iter_new(document);
    cmark_event_type event;

    /* The walk has already chosen its next node, so the one that it leaves may be moved. */
    while ((event = cmark_iter_next(walk)) != CMARK_EVENT_DONE) {
        cmark_node *node = cmark_iter_get_node(walk);
        const cmark_node_type type = cmark_node_get_type(node);

        if (event != CMARK_EVENT_EXIT && type != CMARK_NODE_CODE_BLOCK)
            continue;
        if (type == CMARK_NODE_HEADING)
            anchor_heading(node, title);
        else if (type == CMARK_NODE_LINK)
            lead_to_html(node);
        else if (type == CMARK_NODE_IMAGE)
            let_scroll(node, CMARK_NODE_CUSTOM_INLINE, "span");
        else if (type == CMARK_NODE_CODE_BLOCK ||
                 strcmp(cmark_node_get_type_string(node), "table") == 0)
            let_scroll(node, CMARK_NODE_CUSTOM_BLOCK, "div");
    }
    cmark_iter_free(walk);
}

char *manual_page_render(FILE *markdown)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    cmark_parser *parser = cmark_parser_new(CMARK_OPT_VALIDATE_UTF8);
    char title[TEXT_SIZE] = "", part[4096], *body, *page;
    cmark_node *document;

    pthread_once(&once, cmark_gfm_core_extensions_ensure_registered);
    cmark_parser_attach_syntax_extension(parser, cmark_find_syntax_extension("table"));
    while (!feof(markdown) && !ferror(markdown))
        cmark_parser_feed(parser, part, fread(part, 1, sizeof(part), markdown));
    document = cmark_parser_finish(parser);
    adapt(document, title);
    body = cmark_render_html(document, CMARK_OPT_DEFAULT, NULL);
    if (ferror(markdown) || asprintf(&page, PAGE, title, body) < 0)
        page = NULL;
    free(body);
    cmark_node_free(document);
    cmark_parser_free(parser);
    return page;
}
