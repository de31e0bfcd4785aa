# Run the polymake script on standard input, with Debian's TOPCOM made usable for it:
# polymake 4.6 expects TOPCOM's unprefixed names, and the output format from before TOPCOM 1.1.
for program in /usr/bin/topcom-*; do
    printf '#!/bin/sh\n%s "$@" | sed -E "s/.*:= *(.*);/T:\\1];/"\n' "$program" >"${program#*topcom-}"
    chmod +x "${program#*topcom-}"
done
PATH="$PWD:$PATH" POLYMAKE_USER_DIR="$PWD/user" exec polymake "$(cat)"
