/* Writing the report's text. Whatever is not ours goes through here, so that it stays text. */
#ifndef DAEMON_REPORT_HTML_H
#define DAEMON_REPORT_HTML_H

#include <jansson.h>
#include <stdio.h>

/* The document up to its body, with the style sheet. */
void html_begin(FILE *out, const char *title);
/* At most `limit` bytes of the text, and an ellipsis if there is more, as the page is one. */
void html_text(FILE *out, const char *text, size_t limit);
/* An element of a class, or of none for NULL, around such a text. */
void html_element(FILE *out, const char *tag, const char *class, const char *text, size_t limit);

/* A member's text, or ""; its number, or NAN. */
const char *html_string(const json_t *object, const char *key);
double html_number(const json_t *object, const char *key);

#endif
