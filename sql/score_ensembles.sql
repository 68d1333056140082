{% extends "source.sql" %}
{% block query %}
WITH
{% include "inputs/long.sql" %},
{% if has_paths %}{% include "steps/paths.sql" %} FROM path_scores{% else %}{% include "steps/scoring.sql" %}{% endif %}
{% endblock %}
