{% extends "source.sql" %}
{% block query %}
{% set with_itself = false %}
{% set after_adj_pval %}times_won, balanced_ratio, balanced_lower, balanced_upper, balanced_pval, verdict{% endset %}
WITH
{% include "steps/contest.sql" %},
{% include "steps/ordered_pairs.sql" %}
{% endblock %}
