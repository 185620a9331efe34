/* A page of the manual, from Markdown to HTML. */
#ifndef DAEMON_MANUAL_PAGE_H
#define DAEMON_MANUAL_PAGE_H

#include <stdio.h>

/*
 * A whole document for /manual/, which the caller frees; NULL on failure. Headings get the
 * anchors that GitHub gives them, links to PAGE.md lead to PAGE.html, and raw HTML is left out.
 */
char *manual_page_render(FILE *markdown);

#endif
