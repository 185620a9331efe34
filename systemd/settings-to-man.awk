# Puts the table of docs/settings.md (the first file) in place of @SETTINGS@ in the second.

function roff(text) {
    gsub(/\]\([^)]*\)|^ +| +$/, "", text)
    text = without_link_marks(text)
    gsub(/…/, "...", text)
    gsub(/-/, "\\-", text)
    while (sub(/`/, "\\fB", text))
        sub(/`/, "\\fR", text)
    return text
}

function without_link_marks(text) {
    while (match(text, /\[[a-z]+\.md/))
        text = substr(text, 1, RSTART - 1) substr(text, RSTART + 1)
    return text
}

BEGIN { FS = "|" }

NR == FNR {
    if ($2 !~ /^ `/)
        next
    table = table ".TP\n" roff($2) "\n"
    if (roff($4) != "")
        table = table "\\&" roff($4) (roff($4) ~ /\.$/ ? "\n" : ".\n")
    if (roff($3) != "")
        table = table "Default: " roff($3) ".\n"
    next
}

$0 == "@SETTINGS@" { printf "%s", table; next }

{ print }
