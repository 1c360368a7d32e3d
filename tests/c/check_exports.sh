#!/usr/bin/env bash
# Checks that a shared object exports exactly the names that a file declares.
#
#   check_exports.sh SHARED_OBJECT FILE PATTERN
set -euo pipefail
exported=$(nm --dynamic --defined-only --format=just-symbols "$1" | sort)
declared=$(grep --only-matching --perl-regexp "$3" "$2" | sort --unique)
diff <(echo "$declared") <(echo "$exported")
