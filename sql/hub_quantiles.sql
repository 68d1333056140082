{% from "snippets.sql" import unit_columns %}
WITH
{% include "inputs/hub/forecasts.sql" %}

SELECT {{ unit_columns() }},
    unnest({{ rust.unpack_levels }}(forecasts.forecast, 'a quantile of ' || forecasts."unit:model")) AS quantile_level,
    unnest({{ rust.unpack_numbers }}(forecasts.forecast)) AS predicted,
    forecasts.observed
FROM forecasts
