{% from "snippets.sql" import unit_columns %}
WITH
{% include "inputs/hub/forecasts.sql" %}

SELECT {{ unit_columns() }},
    unnest({{ rust.unpack_ids }}(forecasts.forecast)) AS sample_id,
    unnest({{ rust.unpack_numbers }}(forecasts.forecast)) AS predicted,
    forecasts.observed
FROM forecasts
