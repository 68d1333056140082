{% extends "source.sql" %}
{% block query %}
{% set with_itself = false %}
WITH
{% include "steps/contest.sql" %},
{% include "steps/ordered_pairs.sql" %}
{% endblock %}
