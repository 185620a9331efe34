#include "daemon/report/html.h"

#include <math.h>
#include <string.h>

#define MAX_TITLE_BYTES 200

/* It sets no paper size, and fits both A4 and Letter. After a change, mend REPORT_STYLE_SOURCE. */
static const char style[] =
    "@page{margin:11mm 13mm}"
    "*{box-sizing:border-box}"
    "body{font:8.5pt/1.2 system-ui,sans-serif;color:#111;background:#fff;max-width:184mm;"
    "margin:0 auto;overflow-wrap:anywhere}"
    "@media screen{body{padding:5mm;max-width:194mm}}"
    "h1{font-size:14pt;line-height:1.15;margin:0}"
    "h2{font-size:9.5pt;margin:2.5mm 0 1mm;border-bottom:.2mm solid #bbb}"
    "p,ul,dl,dd,figure{margin:0}ul{padding:0;list-style:none}"
    "header{margin-bottom:2mm}"
    ".warning{border:.4mm solid #111;padding:.8mm 2mm;margin-bottom:1.2mm;font-weight:600}"
    ".row{display:flex;flex-wrap:wrap;gap:2mm;margin-top:2mm}.row>*{flex:1 1 50mm}"
    ".verdict{border:.2mm solid #777;border-left:2mm solid #999;padding:1.2mm 2mm}"
    ".verdict b{display:block;font-size:12pt}"
    ".good,.passed{border-left-color:#17753a}.worn{border-left-color:#b97a00}"
    ".faulty,.bad,.failed,.error{border-left-color:#b3261e}"
    ".figures>*{flex:1 1 26mm}.figures dd{font-size:13pt;font-weight:600}"
    ".quiet{text-align:right;font-size:.85em}dt,footer,.quiet{color:#555}"
    ".columns{columns:70mm 2;column-gap:6mm;font-size:7.5pt}"
    ".columns li{break-inside:avoid;margin-bottom:.6mm}"
    "figcaption{font-weight:600}svg{display:block;width:100%;height:auto;font-size:10px}"
    "footer{margin-top:2.5mm;padding-top:1mm;border-top:.2mm solid #bbb;font-size:8pt}"
    "@media print{"
    ".dense{font-size:7.5pt;line-height:1.15}.dense .columns{font-size:6.5pt}"
    ".dense h1{font-size:12pt}.dense h2{margin-top:1.5mm}.dense .row{margin-top:1mm}}";

void html_text(FILE *out, const char *text, size_t limit)
{
    const char *end = text + strnlen(text, limit);

    while (end > text && ((unsigned char)*end & 0xC0) == 0x80)
        end--;
    for (; text < end; text++) {
        if (strchr("<>&\"'", *text))
            fprintf(out, "&#%d;", *text);
        else
            fputc((unsigned char)*text < ' ' ? ' ' : *text, out);
    }
    if (*end)
        fputs("&hellip;", out);
}

void html_element(FILE *out, const char *tag, const char *class, const char *text, size_t limit)
{
    fprintf(out, "<%s", tag);
    if (class)
        fprintf(out, " class=\"%s\"", class);
    fputc('>', out);
    html_text(out, text, limit);
    fprintf(out, "</%s>\n", tag);
}

size_t html_count_text(const char *markup)
{
    const char *chart = strstr(markup, "<figure");
    size_t count = 0;

    for (const char *at = markup; (at = strchr(at, '>')); at++)
        count += strcspn(at + 1, "<\n") * (chart && at < chart ? 2 : 1);
    return count;
}

void html_document(FILE *out, const char *title, const char *body, bool dense)
{
    fputs("<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n",
          out);
    html_element(out, "title", NULL, title, MAX_TITLE_BYTES);
    fprintf(out, "<style>%s</style>\n<body%s>\n%s</body>\n</html>\n", style,
            dense ? " class=\"dense\"" : "", body);
}

const char *html_string(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));

    return text ? text : "";
}

double html_number(const json_t *object, const char *key)
{
    const json_t *value = json_object_get(object, key);

    return json_is_number(value) ? json_number_value(value) : NAN;
}
