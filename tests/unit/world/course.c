#include "tests/unit/world/course.h"

#include <math.h>

static void step(struct sim_pack *pack, struct course *course)
{
    const struct sim_pack_sample now = sim_pack_sample(pack);
    const double seconds = (double)now.hold_us / 1e6;

    course->mah += fabs(now.current_ma) * seconds / 3600;
    course->seconds += seconds;
    course->max_v = fmax(course->max_v, now.cell_v);
    course->max_c = fmax(course->max_c, now.temp_c);
    course->last_v = now.cell_v;
    sim_pack_advance(pack, now.hold_us);
}

struct course course_charge(struct sim_pack *pack, enum sim_stage stage)
{
    struct course course = {0};

    sim_pack_drive(pack, SIM_CHARGER, 0);
    while (pack->charger.stage <= stage && course.seconds < 20 * 3600)
        step(pack, &course);
    return course;
}

struct course course_discharge(struct sim_pack *pack, double end_v)
{
    struct course course = {0};

    sim_pack_drive(pack, SIM_LOAD, 0);
    while (sim_pack_sample(pack).cell_v >= end_v && sim_pack_sample(pack).current_ma < 0)
        step(pack, &course);
    return course;
}
