#include "daemon/report/plot.h"

#include <math.h>

#define LEFT 46
#define RIGHT 16
#define TOP 16
#define BOTTOM 30
#define LEGEND_PIXELS 78
#define PIXELS_PER_X_TICK 45
#define PIXELS_PER_Y_TICK 26

struct axis {
    double low, high, step;
    int from_px, to_px;
};

bool plot_has_numbers(const json_t *values)
{
    for (size_t i = 0; i < json_array_size(values); i++)
        if (json_is_number(json_array_get(values, i)))
            return true;
    return false;
}

static double value_at(const json_t *values, size_t index, double scale)
{
    const json_t *value = json_array_get(values, index);

    return json_is_number(value) ? json_number_value(value) * scale : NAN;
}

static void cover(struct axis *axis, const json_t *values, double scale)
{
    for (size_t i = 0; i < json_array_size(values); i++) {
        axis->low = fmin(axis->low, value_at(values, i, scale));
        axis->high = fmax(axis->high, value_at(values, i, scale));
    }
}

/* Widens it to whole steps of 1, 2 or 5 times a power of ten. */
static void round_off(struct axis *axis, double least_span, int pixels_per_tick)
{
    const double lack = least_span - (axis->high - axis->low);
    double rough, power;

    if (lack > 0) {
        axis->low -= axis->low >= 0 ? fmin(lack / 2, axis->low) : lack / 2;
        axis->high = axis->low + least_span;
    }
    rough = (axis->high - axis->low) * pixels_per_tick / fabs((double)axis->to_px - axis->from_px);
    power = pow(10, floor(log10(rough)));
    axis->step = power * (rough > 5 * power ? 10 : rough > 2 * power ? 5 : rough > power ? 2 : 1);
    axis->low = floor(axis->low / axis->step + 1e-6) * axis->step;
    axis->high = ceil(axis->high / axis->step - 1e-6) * axis->step;
}

static double pixel(const struct axis *axis, double value)
{
    return axis->from_px +
           (value - axis->low) / (axis->high - axis->low) * (axis->to_px - axis->from_px);
}

static void write_ticks(FILE *out, const struct axis *axis, const struct axis *across, bool is_x)
{
    const int decimals = (int)fmax(0, -floor(log10(axis->step) + 1e-6));
    const long ticks = lround((axis->high - axis->low) / axis->step);

    for (long tick = 0; tick <= ticks; tick++) {
        const double value = axis->low + (double)tick * axis->step, at = pixel(axis, value);

        if (is_x)
            fprintf(out,
                    "<path d=\"M%.1f %dV%d\" stroke=\"#ddd\"/>"
                    "<text x=\"%.1f\" y=\"%d\" text-anchor=\"middle\">",
                    at, across->from_px, across->to_px, at, across->from_px + 12);
        else
            fprintf(out,
                    "<path d=\"M%d %.1fH%d\" stroke=\"#ddd\"/>"
                    "<text x=\"%d\" y=\"%.1f\" text-anchor=\"end\">",
                    across->from_px, at, across->to_px, across->from_px - 4, at + 3);
        fprintf(out, "%.*f</text>\n", decimals, value);
    }
}

/* A point with no neighbour is a stroke of no length, which the round cap shows. */
static void write_path(FILE *out, const struct plot *plot, const struct plot_line *line,
                       const struct axis *x, const struct axis *y)
{
    double last = NAN;

    for (size_t i = 0; i < json_array_size(plot->x); i++) {
        const double at = pixel(x, value_at(plot->x, i, plot->x_scale));
        const double low = pixel(y, value_at(line->low, i, plot->y_scale));
        const double high = pixel(y, value_at(line->high, i, plot->y_scale));
        const bool high_first = fabs(high - last) < fabs(low - last);

        if (!isnan(at + low + high))
            fprintf(out, "%c%.1f %.1fV%.1f", isnan(last) ? 'M' : 'L', at, high_first ? high : low,
                    high_first ? low : high);
        last = high_first ? low : high;
    }
}

static void write_lines(FILE *out, const struct plot *plot, const struct axis *x,
                        const struct axis *y)
{
    static const char *const pens[PLOT_MAX_LINES] = {
        "stroke=\"#14508c\" stroke-width=\"1.6\"",
        "stroke=\"#c2570c\" stroke-width=\"1.2\" stroke-dasharray=\"4 4\""};
    int legend_px = x->to_px - PLOT_MAX_LINES * LEGEND_PIXELS;

    for (int i = 0; i < PLOT_MAX_LINES; i++) {
        const struct plot_line *line = &plot->lines[i];

        if (!plot_has_numbers(line->low))
            continue;
        fprintf(out,
                "<path fill=\"none\" stroke-linecap=\"round\" stroke-linejoin=\"round\" %s d=\"",
                pens[i]);
        write_path(out, plot, line, x, y);
        fputs("\"/>\n", out);
        if (!line->label)
            continue;
        fprintf(out, "<path d=\"M%d 7h20\" %s/><text x=\"%d\" y=\"10\">%s</text>\n", legend_px,
                pens[i], legend_px + 24, line->label);
        legend_px += LEGEND_PIXELS;
    }
}

void plot_write(FILE *out, const struct plot *plot)
{
    struct axis x = {0, plot->mark_x, 0, LEFT, plot->width - RIGHT};
    struct axis y = {NAN, NAN, 0, plot->height - BOTTOM, TOP};

    cover(&x, plot->x, plot->x_scale);
    for (int i = 0; i < PLOT_MAX_LINES; i++) {
        cover(&y, plot->lines[i].low, plot->y_scale);
        cover(&y, plot->lines[i].high, plot->y_scale);
    }
    round_off(&x, 1, PIXELS_PER_X_TICK);
    round_off(&y, plot->least_y_span, PIXELS_PER_Y_TICK);
    fprintf(out,
            "<figure><figcaption>%s</figcaption>\n"
            "<svg viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"%s\">\n"
            "<text x=\"%d\" y=\"10\">%s</text>"
            "<text x=\"%d\" y=\"%d\" text-anchor=\"middle\">%s</text>\n",
            plot->caption, plot->width, plot->height, plot->caption, LEFT, plot->y_label,
            (x.from_px + x.to_px) / 2, plot->height - 4, plot->x_label);
    write_ticks(out, &x, &y, true);
    write_ticks(out, &y, &x, false);
    if (!isnan(plot->mark_x))
        fprintf(out,
                "<path d=\"M%.1f %dV%d\" stroke=\"#111\" stroke-dasharray=\"2 3\"/>"
                "<text x=\"%.1f\" y=\"10\" text-anchor=\"middle\">%s</text>\n",
                pixel(&x, plot->mark_x), y.from_px, y.to_px, pixel(&x, plot->mark_x),
                plot->mark_label);
    write_lines(out, plot, &x, &y);
    fputs("</svg></figure>\n", out);
}
