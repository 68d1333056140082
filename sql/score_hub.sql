WITH
{% include "inputs/hub/forecasts.sql" %},
{% if has_paths %}{% include "steps/paths.sql" %}{% else %}{% include "steps/scoring.sql" %}{% endif %}
