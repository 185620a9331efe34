#!/usr/bin/env bash
# Fuzz the parsers: [SECONDS of CPU time each] [TARGET]...; with no time, a short, seeded run
. scripts/lib.sh

OUT=build/fuzz
FLAGS=(-O1 -g1 '-fsanitize=address,undefined,float-cast-overflow' -fno-sanitize-recover=all)
LIBRARIES=(libdaemon.a libhal.a libshared.a libgauge.a)
SHORT_RUNS=5000
# Prefer quick inputs, and keep libFuzzer's own books short.
LONG_RUN=(-entropic_scale_per_exec_time=1 -entropic_feature_frequency_threshold=8
    -entropic_number_of_rarest_features=20)
# Enough to outlast one input. A finding that is run again by hand gets its full stacks.
export ASAN_OPTIONS=quarantine_size_mb=8:malloc_context_size=2:allocator_release_to_os_interval_ms=-1

# fuzz TARGET CORPUS [OPTION...]: adds to the target's log. A finding ends the script.
fuzz() {
    local name=$1 corpus=$2 inputs=()
    [ ! -d "tests/fuzz/seeds/$name" ] || inputs+=("tests/fuzz/seeds/$name")
    [ ! -f "tests/fuzz/$name.dict" ] || inputs+=("-dict=tests/fuzz/$name.dict")
    mkdir -p "$corpus"
    nice -n "${FUZZ_NICE:-10}" "$OUT/fuzz_$name" -max_len=4096 -timeout=120 -print_final_stats=1 \
        -artifact_prefix="$OUT/$name-" "${@:3}" "$corpus" "${inputs[@]}" >>"$OUT/$name.log" 2>&1 &&
        return
    tail -n 60 "$OUT/$name.log"
    echo "fuzz: $name FAILED; to see it again, give the file above to $OUT/fuzz_$name"
    exit 1
}

# libFuzzer counts real time, of which a busy machine gives it only a part.
fuzz_for() {
    local name=$1 left_s=$2 user system TIMEFORMAT='%0U %0S'
    while [ "$left_s" -gt 0 ]; do
        { time fuzz "$name" "$OUT/corpus/$name" "${LONG_RUN[@]}" -max_total_time="$left_s"; } \
            2>"$OUT/$name.time"
        read -r user system <"$OUT/$name.time"
        left_s=$((left_s - (user + system > 0 ? user + system : 1)))
    done
}

seconds=
[[ ! ${1:-} =~ ^[0-9]+$ ]] || { seconds=$1 && shift; }
mapfile -t all < <(basename -s .c tests/fuzz/*.c)
[ $# -gt 0 ] || set -- "${all[@]}"
for name; do
    [ -f "tests/fuzz/$name.c" ] || { echo "No target $name; there are ${all[*]}" >&2 && exit 2; }
done

need clang libclang-rt-dev llvm
configure_in $OUT --disable-shared CC=clang CFLAGS="${FLAGS[*]} -fsanitize=fuzzer-no-link"
# The log reader compares every byte, and tracing that takes a third of its time. It has a dictionary.
sources=(lib/logfile/*.c lib/text/*.c)
make -s -j"$JOBS" -C $OUT "${sources[@]/%.c/.o}" \
    CFLAGS="${FLAGS[*]} -fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp"
make -s -j"$JOBS" -C $OUT "${LIBRARIES[@]}"
read -ra system_flags < <(pkg-config --cflags --libs jansson inih sqlite3 libgpiod)
for name; do
    clang -std=c11 -I. -D_GNU_SOURCE "${FLAGS[@]}" -fsanitize=fuzzer -o "$OUT/fuzz_$name" \
        "tests/fuzz/$name.c" "${LIBRARIES[@]/#/$OUT/}" "${system_flags[@]}" -lm
done

for name; do
    rm -rf "$OUT/$name.log" "$OUT/short-$name"
    if [ -n "$seconds" ]; then
        fuzz_for "$name" "$seconds"
    else
        fuzz "$name" "$OUT/short-$name" -seed=1 -runs=$SHORT_RUNS
    fi
    awk -v name="$name" '/DONE/ { edges = $4 } /^stat::number_of_executed_units/ { runs += $2 }
        END { printf "fuzz: %s: %d inputs, %d edges, no finding\n", name, runs, edges }' \
        "$OUT/$name.log"
done
