"""DQ as the data sheet draws it, and as logic analysers save it.

A wave is a list of (time in microseconds, level), from time 0; its last entry marks the end.
"""

import bisect

BREAK_US, RECOVERY_US, CELL_US, PAUSE_US = 3200, 1200, 3300, 20000


def transactions(*frames, host_one=200, chip_one=600, zero=1700, cell=CELL_US, breaks=True):
    """Each frame is (command, value): a read, or with 80h a write. None is a value never sent."""
    wave, now = [(0, 1)], PAUSE_US

    def pulse(low_us, whole_us):
        nonlocal now
        wave.extend([(now, 0), (now + low_us, 1)])
        now += whole_us

    def byte(value, one):
        for bit in range(8):
            pulse(one if value >> bit & 1 else zero, cell)

    for command, value in frames:
        if breaks:
            pulse(BREAK_US, BREAK_US + RECOVERY_US)
        byte(command, host_one)
        if value is not None:
            byte(value, host_one if command & 0x80 else chip_one)
        now += PAUSE_US
    return wave + [(now, 1)]


def inverted(wave):
    return [(time, 1 - level) for time, level in wave]


def clock(half_us, end_us):
    return [(0, 1)] + [(time, step % 2)
                       for step, time in enumerate(range(PAUSE_US, end_us, half_us))]


def level_at(wave, time):
    return wave[bisect.bisect_right(wave, time, key=lambda change: change[0]) - 1][1]


def with_glitches(wave, chance, longest_us=30):
    """One spike, of the other level, well within every long stretch."""
    spikes = []
    for (start, level), (end, _) in zip(wave, wave[1:]):
        if end - start > 400:
            time = chance.randrange(start + 100, end - 100 - longest_us)
            spikes += [(time, 1 - level), (time + chance.randint(1, longest_us), level)]
    return sorted(wave + spikes)


def rows(*waves):
    """(time, each wave's level) wherever any has an entry."""
    times = sorted({time for wave in waves for time, _ in wave})
    return [(time, [level_at(wave, time) for wave in waves]) for time in times]


def vcd(*waves):
    lines = ["$timescale 1 us $end"]
    lines += [f"$var wire 1 {chr(33 + n)} D{n} $end" for n in range(len(waves))]
    lines += ["$enddefinitions $end"]
    lines += [f"#{time} " + " ".join(f"{level}{chr(33 + n)}" for n, level in enumerate(levels))
              for time, levels in rows(*waves)]
    return "\n".join(lines) + "\n"


def table(header, waves, time=lambda us: f"{us / 1e6:.9f}", separator=","):
    lines = [separator.join([time(us), *map(str, levels)]) for us, levels in rows(*waves)]
    return "\n".join([header, *lines]) + "\n"
