WITH
{% include "inputs/hub/forecasts.sql" %},
{% if has_paths %}{% include "steps/paths.sql" %} FROM path_scores{% else %}{% include "steps/scoring.sql" %}{% endif %}
