-- The stored results as users see them: one row for each coefficient, known constants put in.

CREATE VIEW ingests AS
SELECT DISTINCT ON (id) id AS ingest_id, source, citation, bibtex, conventions, row_count
FROM stored.ingests;

-- The citations of all ingests that a row rests on; NULL if it rests on none.
CREATE MACRO internal.citation(sources) AS if(sources = '', NULL, list_aggregate(
    list_sort(list_distinct(list_transform(
        (SELECT list({id: id, cited: coalesce(nullif(citation, ''), source)}) FROM stored.ingests),
        lambda i: if(list_contains(string_split(sources, ','), i.id), i.cited, NULL)
    ))),
    'string_agg', '; '
));

CREATE MACRO internal.completed(name) AS TABLE
SELECT
    written.* REPLACE (
        coalesce(known.value, written.value) AS value,
        coalesce(known.approx, written.approx) AS approx,
        coalesce(known.symbols, written.symbols) AS symbols,
        if(known.ingested, 'ingested', written.origin) AS origin,
        CASE
            WHEN known.ingested THEN 'ingested'
            WHEN written.method = 'ingested' OR coalesce(known.methods, '') = '' THEN written.method
            ELSE array_to_string(list_sort(list_distinct(
                string_split(written.method || ', ' || known.methods, ', ')
            )), ', ')
        END AS method,
        if(
            known.sources <> '',
            internal.joined(internal.names(written.sources) || internal.names(known.sources)),
            written.sources
        ) AS sources
    ),
    written.sources = '' AS independent
FROM query_table(name) AS written
LEFT JOIN internal.completions AS known
    ON known.written = if(written.symbols = '', NULL, written.value);

-- Of two rows for one coefficient the one with fewer symbols wins, then the computed one.
CREATE MACRO internal.preference(symbols, sources) AS
    (len(internal.names(symbols)), len(sources), sources, symbols);

-- Below its first row a series is zero, and no ingest overrules a computed zero.
CREATE MACRO internal.series(name) AS TABLE
SELECT * REPLACE (max(known_to) OVER (PARTITION BY id) AS known_to)
FROM internal.completed(name)
QUALIFY
    row_number() OVER (PARTITION BY id, eps_power ORDER BY internal.preference(symbols, sources)) = 1
    AND eps_power >= coalesce(min(eps_power) FILTER (independent) OVER (PARTITION BY id), eps_power);

-- A graph has a period if it is primitive or has two legs.
CREATE VIEW graphs AS
SELECT
    id AS graph_id, theory, legs, loops, nickel,
    weight, on_factor, mass_weight, mass_on_factor, primitive, planar,
    to_double(weight) AS weight_approx, to_double(mass_weight) AS mass_weight_approx,
    if(primitive OR legs = 2, internal.period_of(nickel), NULL) AS integral_id,
    if(primitive, internal.census_name(internal.period_of(nickel)), NULL) AS census
FROM (SELECT DISTINCT ON (id) * FROM stored.graphs);

CREATE VIEW counterterms AS
SELECT
    id AS graph_id, theory, legs, loops, graph AS nickel, eps_power, value, approx, known_to,
    origin, method, engine_version, symbols, sources, internal.citation(sources) AS citation
FROM internal.series('stored.counterterms')
LEFT JOIN graphs ON graph_id = id;

-- A primitive graph of L loops in D = 2 + 2 lambda dimensions is completed on 2 + L lambda vertices.
CREATE VIEW periods AS
SELECT
    id AS integral_id, dimension, delta, graph AS edges, eps_power, value, approx, known_to,
    origin, method, engine_version, symbols, sources, internal.citation(sources) AS citation,
    vertices,
    CASE
        WHEN delta <> 0 THEN internal.self_energy_loops(id, dimension, vertices)
        WHEN (vertices - 2) % (dimension // 2 - 1) = 0 THEN (vertices - 2) // (dimension // 2 - 1)
    END AS loops,
    if(delta = 0, internal.census_name(id), NULL) AS census
FROM (
    SELECT *, 1 + list_max(list_transform(
        string_split(graph, ' '), lambda edge: split_part(split_part(edge, ':', 1), '-', 2)::INTEGER
    )) AS vertices
    FROM internal.series('stored.periods')
);

CREATE VIEW functions AS
SELECT
    id AS integral_id, dimension, delta, graph AS edges, eps_power, value, known_to,
    origin, method, engine_version, symbols, sources, internal.citation(sources) AS citation,
    list_unique(regexp_extract_all(regexp_replace('0 1 z ' || graph, ':\S*', '', 'g'), '\w+'))::INTEGER
        AS vertices
FROM internal.series('stored.functions');

CREATE VIEW taylor AS
SELECT
    id AS family_id, eps_power, direction, value, approx,
    origin, method, engine_version, symbols, sources, internal.citation(sources) AS citation
FROM internal.completed('stored.taylor')
QUALIFY row_number() OVER (
    PARTITION BY id, eps_power, direction ORDER BY internal.preference(symbols, sources)
) = 1;

-- A polynomial is shown as it was written, with the symbols of all its constants.
CREATE VIEW families AS
SELECT DISTINCT ON (id, degree, part)
    id AS family_id, dimension, delta, graph AS edges, degree, part, coefficients, polynomial,
    origin, method, engine_version, symbols, sources, internal.citation(sources) AS citation
FROM stored.families
ORDER BY id, degree, part, internal.preference(symbols, sources);

CREATE VIEW samplings AS
SELECT DISTINCT ON (id)
    id AS sampling_id, names, means, covariance, samples, seconds, method, engine_version
FROM stored.samplings
ORDER BY id, samples DESC;

CREATE VIEW published AS
SELECT
    theory, quantity, loops, value, approx,
    origin, symbols, sources, internal.citation(sources) AS citation
FROM internal.completed('stored.totals')
QUALIFY row_number() OVER (PARTITION BY id ORDER BY internal.preference(symbols, sources)) = 1;

CREATE VIEW numerical AS
SELECT DISTINCT
    kind, id, nullif(dimension, 0) AS dimension, if(graph = '', NULL, delta) AS delta,
    nullif(graph, '') AS graph, eps_power, digits, digits::DOUBLE AS approx, error,
    origin, method, sources, internal.citation(sources) AS citation
FROM stored.numerical;

CREATE VIEW names AS
SELECT DISTINCT kind, id, dimension, delta, graph, nullif(name, '') AS name, sources AS ingest_id
FROM stored.members;

-- A constant is open while its value is NULL. It then has the error and sources of its best decimal.
CREATE VIEW constants AS
WITH defined AS (
    SELECT DISTINCT ON (id) id AS name, * EXCLUDE (id)
    FROM stored.constants
    ORDER BY id, integral_id, eps_power
), named AS (
    SELECT name FROM defined
    UNION SELECT id FROM stored.constant_values
    UNION SELECT id FROM stored.numerical WHERE kind = 'constant'
), decimals AS (
    SELECT coalesce(c.id, n.id) AS name, min(error) AS error,
        arg_min(n.sources, error) AS measured
    FROM stored.numerical AS n
    LEFT JOIN stored.constants AS c ON (c.integral_id, c.eps_power) = (n.id, n.eps_power)
    GROUP BY ALL
)
SELECT
    name, integral_id, dimension, delta, graph AS edges, eps_power,
    nullif(value, name) AS value, approx, if(value <> name, NULL, error) AS error,
    rests_on AS sources, internal.citation(rests_on) AS citation
FROM (
    SELECT *, coalesce(if(value <> name, sources, measured), '') AS rests_on
    FROM named
    LEFT JOIN defined USING (name)
    LEFT JOIN decimals USING (name)
    LEFT JOIN internal.completions ON written = name
);

-- One row for each monomial of each stored number. `part` tells apart the numbers with one id and
-- power: it is the direction of a Taylor coefficient, and in a function what the number multiplies.
CREATE VIEW terms AS
WITH numbers AS (
    SELECT 'counterterm' AS kind, id, eps_power, NULL AS part, value, origin, sources
    FROM internal.series('stored.counterterms')
    UNION ALL
    SELECT 'period', id, eps_power, NULL, value, origin, sources
    FROM internal.series('stored.periods')
    UNION ALL
    SELECT 'taylor', family_id, eps_power, direction, value, origin, sources FROM taylor
    UNION ALL
    SELECT 'published', concat_ws(' ', theory, quantity, loops), NULL, NULL, value, origin, sources
    FROM published
    UNION ALL
    SELECT 'constant', written, NULL, NULL, value, if(ingested, 'ingested', 'computed'), sources
    FROM internal.completions
    WHERE regexp_full_match(written, '\w+') AND value <> written
), number_terms AS (
    SELECT * EXCLUDE (value), unnest(internal.summands(value)) AS term FROM numbers
), pieces AS (
    -- A function is 'pure + (pure)*prefactor + ...', and each term of a pure part has one L_w at most.
    SELECT id, eps_power, origin, sources, regexp_extract(
        unnest(string_split(replace(value, ' + (', '|('), '|')),
        '^(?:\((.*?)\)([*/]\(?z.*)|(.*))$', ['pure', 'prefactor', 'bare']
    ) AS piece
    FROM internal.series('stored.functions')
), function_terms AS (
    SELECT *, unnest(internal.summands(concat(piece.pure, piece.bare))) AS term FROM pieces
), split AS (
    SELECT * EXCLUDE (term), internal.monomial(term) AS monomial, term FROM number_terms
    UNION ALL BY NAME
    SELECT
        'function' AS kind, id, eps_power, origin, sources, term,
        concat(coalesce(nullif(regexp_extract(term, 'L_[01yuvm]+'), ''), '1'), piece.prefactor) AS part,
        internal.monomial(regexp_replace(term, '^(-?)L_[01yuvm]+\*|\*?L_[01yuvm]+', '\1')) AS monomial
    FROM function_terms
)
SELECT
    kind, id, eps_power, part, monomial, internal.weight(monomial) AS weight,
    internal.coefficient(term) AS coefficient, origin, sources,
    to_double(internal.coefficient(term)) AS coefficient_approx
FROM split;
