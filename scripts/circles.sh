#!/usr/bin/env bash
# Check with nm that no circle of calls runs among the product's object files
. scripts/lib.sh

# uses OBJECT...: a line "USER OWNER SYMBOL" for each symbol that one takes from another. A table
# of functions counts, since what it lists cannot be linked without it.
uses() {
    nm --print-file-name --extern-only --portability "$@" | tr -d : | awk '
        $3 == "U" { wanted[$1 " " $2]; next }
        { owner[$2] = $1 }
        END {
            for (pair in wanted) {
                split(pair, part)
                if (part[2] in owner) print part[1], owner[part[2]], part[2]
            }
        }' | sort
}

# check OBJECT...: shows each circle's files, and what those take from one another.
check() {
    local edges circles
    edges=$(uses "$@")
    [ -n "$edges" ] || { echo "nm found no call at all" && return 1; }
    circles=$(cut -d' ' -f1,2 <<<"$edges" | LC_ALL=C tsort 2>&1 >/dev/null) && return
    awk 'NR == FNR { if (/loop/) circles++; else member[circles, $2]; next }
         { for (i = 1; i <= circles; i++)
               if ((i, $1) in member && (i, $2) in member) { print $1 " -> " $2 ": " $3; break } }' \
        <(echo "$circles") <(echo "$edges")
    return 1
}

# Three files in a ring must be found, and must pass once the ring is cut.
check_the_check() {
    local work found
    work=$(mktemp -d)
    for call in a:b b:c c:a; do
        echo "void ${call#*:}(void); void ${call%:*}(void) { ${call#*:}(); }" |
            cc -x c -c -o "$work/${call%:*}.o" -
    done
    found=$(check "$work"/[abc].o | wc -l) || true
    check "$work"/[ab].o || found=0
    rm -r "$work"
    [ "$found" = 3 ] || { echo "circles: the check is broken: it misjudges a known ring" >&2 && exit 1; }
}

# As the Makefile has them, so that what an older build left behind is not among them.
objects_of() {
    # shellcheck disable=SC2016 # Those are make's variables.
    make -s --eval 'objects: ; @echo $($(P)_OBJECTS) \
        $(foreach library,$(filter %.a,$($(P)_LDADD)),$($(subst .,_,$(library))_OBJECTS))' \
        objects P="$1"
}

check_the_check
build_in build
cd build
for program in bqbenchd bqbench; do
    read -ra objects < <(objects_of $program)
    if check "${objects[@]}"; then
        echo "circles: none among the ${#objects[@]} object files of $program"
    else
        echo "circles: these calls in $program run in a circle; move what both need below them" >&2
        failed=true
    fi
done
[ -z "${failed:-}" ]
