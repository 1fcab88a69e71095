#!/bin/sh
# One item, a spreadsheet and an error, with curl. Set FRESHLOT_URL, and FRESHLOT_API_KEY if there is one.
set -eu
url=${FRESHLOT_URL:-http://127.0.0.1:8000}

# curl tries again after a 503, as Retry-After asks. Each of these calls is safe to repeat.
post() {
    route=$1
    shift
    curl --silent --show-error --fail-with-body --retry 5 --retry-max-time 60 \
        --header "X-API-Key: ${FRESHLOT_API_KEY:-}" "$url/v1/models/general/$route" "$@"
}

echo '# One item, spelt as ABAP would: upper case, numbers as text, and 0 for what is not set'
post solve --data '{
  "DEMAND": {"RATE": "40.000 "},
  "LIFETIME": {"TYPE": "WEIBULL", "SCALE": "20", "SHAPE": "2", "RATE": 0},
  "ORDERING_COST": "50.00", "UNIT_COST": "2.00", "HOLDING_COST": "0.01",
  "SHELF_LIFE": 14, "ORDER_MULTIPLE": 12, "MAX_ORDER_QUANTITY": 0, "PRICE": ""
}'
echo

echo '# A spreadsheet in, and CSV out'
post 'batch?format=csv' --header 'Content-Type: text/csv' --data-binary "@$(dirname "$0")/catalogue.csv"

echo '# An error names the field. curl exits with 22'
post solve --data '{"demand": {"rate": 40}, "holdng_cost": 0.01}' || [ $? = 22 ]
echo
