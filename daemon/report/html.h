/* Writing the report's text. Whatever is not ours goes through here, so that it stays text. */
#ifndef DAEMON_REPORT_HTML_H
#define DAEMON_REPORT_HTML_H

#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

/* The whole document, round the markup of its body. A dense one prints in smaller type. */
void html_document(FILE *out, const char *title, const char *body, bool dense);
/* The bytes of text between the tags. Those above the charts take more room, and count twice. */
size_t html_count_text(const char *markup);
/* At most `limit` bytes of the text, and an ellipsis if there is more, as the page is one. */
void html_text(FILE *out, const char *text, size_t limit);
/* An element of a class, or of none for NULL, around such a text. */
void html_element(FILE *out, const char *tag, const char *class, const char *text, size_t limit);

/* A member's text, or ""; its number, or NAN. */
const char *html_string(const json_t *object, const char *key);
double html_number(const json_t *object, const char *key);

#endif
