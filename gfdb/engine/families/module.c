/* The Python type Reducer. Its methods are described in _families.pyi. */
#include "reducer.h"

static PyObject *leave(Reducer *r, Guard *guard, void *result)
{
    Py_XINCREF(result);
    r->guard = guard->outer;
    release(r, guard->pool);
    return result;
}

/* Begins a method: reads its arguments, and is where errors come back to. */
#define METHOD(format, ...)                                             \
    if (!PyArg_ParseTuple(arguments, format, __VA_ARGS__))              \
        return NULL;                                                    \
    Guard guard = {.outer = r->guard, .pool = PyList_GET_SIZE(r->pool)}; \
    r->guard = &guard;                                                  \
    if (setjmp(guard.target))                                           \
    return leave(r, &guard, NULL)
#define RETURN(value) return leave(r, &guard, value)
#define BUILD(...) pooled(r, Py_BuildValue(__VA_ARGS__))

static Affine *as_affine(Reducer *r, PyObject *object)
{
    if (!Py_IS_TYPE(object, &AffineType))
        fail(r, PyExc_TypeError, "expected a series of the tables");
    return (Affine *)object;
}

static Family *as_family(Reducer *r, int index, int degree)
{
    if (index < 0 || index >= r->family_count || degree < 0 || degree > MAX_DEGREE)
        fail(r, PyExc_ValueError, "no such table");
    return r->families[index];
}

static Unknown *as_unknown(Reducer *r, size_t index)
{
    if (index >= r->unknown_count)
        fail(r, PyExc_ValueError, "no such unknown");
    return r->unknowns + index;
}

static void append(Reducer *r, PyObject *list, PyObject *item)
{
    if (PyList_Append(list, item))
        fail(r, NULL, NULL);
}

static PyObject *series(Reducer *r, PyObject *arguments)
{
    PyObject *terms;
    int order;
    unsigned long long tags;
    METHOD("O!iK", &PyList_Type, &terms, &order, &tags);
    for (Py_ssize_t i = 0; i < PyList_GET_SIZE(terms); i++) {
        int power, unknown, monomial;
        const char *bytes;
        Py_ssize_t length;
        residue c;
        if (!PyArg_ParseTuple(PyList_GET_ITEM(terms, i), "iiiy#", &power, &unknown, &monomial, &bytes, &length))
            fail(r, NULL, NULL);
        if (length != sizeof c)
            fail(r, PyExc_ValueError, "expected one remainder for each prime");
        as_unknown(r, unknown);
        memcpy(&c, bytes, sizeof c);
        if (power <= order)
            add_term(r, power, unknown, monomial, multiply(r->m, c, r->m.square));
    }
    r->slot_tags = tags;
    RETURN(collected(r, order));
}

static PyObject *terms(Reducer *r, PyObject *arguments)
{
    Affine *a;
    METHOD("O!", &AffineType, &a);
    PyObject *list = pooled(r, PyList_New(0));
    current(r, a);
    for (const Term *t = a->terms; t < a->terms + a->count; t++) {
        residue plain = remainders(r->m, t->c);
        append(r, list, BUILD("iIIy#", t->power, t->unknown, t->monomial, &plain, (Py_ssize_t)sizeof plain));
    }
    RETURN(list);
}

static PyObject *unknowns(Reducer *r, PyObject *arguments)
{
    Affine *a;
    METHOD("O!", &AffineType, &a);
    PyObject *list = pooled(r, PyList_New(0));
    current(r, a), r->mark++;
    for (const Term *t = a->terms; a->has_unknowns && t < a->terms + a->count; t++)
        if (t->unknown && r->unknowns[t->unknown].mark != r->mark) {
            r->unknowns[t->unknown].mark = r->mark;
            append(r, list, BUILD("I", t->unknown));
        }
    RETURN(list);
}

static PyObject *total(Reducer *r, PyObject *arguments)
{
    PyObject *lists[2];
    int first, order;
    METHOD("O!O!ii", &PyList_Type, lists, &PyList_Type, lists + 1, &first, &order);
    for (int pass = 0; pass < 2; pass++)
        for (int minus = 0; minus < 2; minus++)
            for (Py_ssize_t i = 0; i < PyList_GET_SIZE(lists[minus]); i++) {
                Affine *a = as_affine(r, PyList_GET_ITEM(lists[minus], i));
                if (a->order < order)
                    fail(r, PyExc_AssertionError, "a term of a sum ends too early");
                if (!pass) {
                    current(r, a);
                    continue;
                }
                r->slot_tags |= a->tags;
                for (const Term *t = a->terms; t < a->terms + a->count && t->power <= order; t++)
                    if (t->power >= first)
                        add_term(r, t->power, t->unknown, t->monomial, minus ? negate(r->m, t->c) : t->c);
            }
    RETURN(collected(r, order));
}

static PyObject *retagged(Reducer *r, PyObject *arguments)
{
    Affine *a;
    int order;
    unsigned long long tags;
    METHOD("O!iK", &AffineType, &a, &order, &tags);
    add_series(r, a, r->m.one, 0, order);
    r->slot_tags |= tags;
    RETURN(collected(r, order));
}

static PyObject *product(Reducer *r, PyObject *arguments)
{
    Affine *a, *b;
    int order;
    METHOD("O!O!i", &AffineType, &a, &AffineType, &b, &order);
    RETURN(times(r, a, b, order));
}

static PyObject *linear(Reducer *r, PyObject *arguments)
{
    long long alpha;
    METHOD("L", &alpha);
    add_term(r, 0, 0, 0, from_integer(r->m, whole(alpha)));
    add_term(r, 1, 0, 0, from_integer(r->m, slope(alpha)));
    RETURN(collected(r, EXACT));
}

static PyObject *relation(Reducer *r, PyObject *arguments)
{
    Affine *zero;
    PyObject *solved;
    METHOD("O!O!", &AffineType, &zero, &PyList_Type, &solved);
    RETURN(relate(r, zero, solved));
}

static PyObject *get_period(Reducer *r, PyObject *arguments)
{
    Graph graph;
    int order;
    METHOD("O&i", as_graph, &graph, &order);
    RETURN((PyObject *)period(r, &graph, order) ?: Py_None);
}

static PyObject *tabulated(Reducer *r, PyObject *arguments)
{
    Graph graph, member;
    int index, order;
    METHOD("iO&i", &index, as_graph, &graph, &order);
    Family *f = index < 0 ? family_of(r, &graph, &member) : as_family(r, index, 0);
    RETURN((PyObject *)period_by_table(r, f, index < 0 ? &member : &graph, order) ?: Py_None);
}

static PyObject *get_subtracted(Reducer *r, PyObject *arguments)
{
    Graph counts;
    PyObject *list;
    int order;
    METHOD("O&O!i", as_graph, &counts, &PyList_Type, &list, &order);
    if (counts.size == MAX_SIZE)
        fail(r, PyExc_OverflowError, "no table has this many vertices");
    int count = PyList_GET_SIZE(list);
    Subgraph subgraphs[count + 1];
    for (Subgraph *s = subgraphs; s < subgraphs + count; s++)
        if (!PyArg_ParseTuple(PyList_GET_ITEM(list, s - subgraphs), "IpO!", &s->vertices, &s->self_energy,
                              &AffineType, &s->counterterm))
            fail(r, NULL, NULL);
    RETURN((PyObject *)subtracted(r, &counts, subgraphs, count, order) ?: Py_None);
}

static PyObject *efforts(Reducer *r, PyObject *arguments)
{
    Graph counts, graph, completed;
    unsigned int free;
    METHOD("O&I", as_graph, &counts, &free);
    weighted(&counts, &graph);
    if (graph.size == MAX_SIZE)
        fail(r, PyExc_OverflowError, "no table has this many vertices");
    PyObject *list = pooled(r, PyList_New(0));
    free &= (1u << graph.size) - 1;
    EACH(b, free) EACH(a, free & ((1u << b) - 1)) {
        complete(&graph, a, b, &completed);
        append(r, list, BUILD("dII", effort(&completed), a, b));
    }
    RETURN(list);
}

static PyObject *get_pole_bound(Reducer *r, PyObject *arguments)
{
    Graph graph;
    METHOD("O&", as_graph, &graph);
    RETURN(BUILD("i", pole_bound(r, &graph)));
}

static PyObject *regulated(Reducer *r, PyObject *arguments)
{
    Graph graph;
    METHOD("O&", as_graph, &graph);
    RETURN(is_regulated(&graph) ? Py_True : Py_False);
}

static PyObject *member_of(Reducer *r, PyObject *arguments)
{
    Graph graph, member;
    METHOD("O&", as_graph, &graph);
    Family *f = family_of(r, &graph, &member);
    RETURN(BUILD("iO", f->logarithmic ? f->index : -1, graph_object(r, &member)));
}

static PyObject *family(Reducer *r, PyObject *arguments)
{
    int index;
    METHOD("i", &index);
    const Family *f = as_family(r, index, 0);
    Graph graph = {f->size, f->h * UNIT};
    for (int u = 0; u < f->size; u++)
        for (int v = 0; v < f->size; v++)
            graph.w[u][v] = f->n[u][v] * UNIT;
    PyObject *pairs = pooled(r, PyList_New(0));
    for (int i = 1; i < f->joined + f->unjoined; i++)
        append(r, pairs, BUILD("ii", f->coordinate[i][0], f->coordinate[i][1]));
    RETURN(BUILD("OO", graph_object(r, &graph), pairs));
}

static PyObject *get_finite_part(Reducer *r, PyObject *arguments)
{
    Graph member;
    int index, degree;
    METHOD("iO&i", &index, as_graph, &member, &degree);
    RETURN(finite_part(r, as_family(r, index, degree), &member, degree));
}

static PyObject *sample(Reducer *r, PyObject *arguments)
{
    int index, degree, with_dimension;
    const uint8_t *masks[2];
    Py_ssize_t lengths[2];
    METHOD("iiy#y#p", &index, &degree, masks, lengths, masks + 1, lengths + 1, &with_dimension);
    Family *f = as_family(r, index, Py_MAX(degree, 0));
    vertex_set pins[2][MAX_SIZE] = {0};
    for (int kind = 0; kind < 2; kind++)
        for (int bit = 0; bit < f->size * f->size && bit < 8 * lengths[kind]; bit++)
            pins[kind][bit / f->size] |= (masks[kind][bit / 8] >> bit % 8 & 1) << bit % f->size;
    Graph member;
    if (!draw(r, f, pins[0], pins[1], with_dimension, &member) || !is_regulated(&member) ||
        (degree >= 0 && !finite_part(r, f, &member, degree)->has_unknowns))
        RETURN(Py_None);
    RETURN(graph_object(r, &member));
}

static PyObject *block(Reducer *r, PyObject *arguments)
{
    int index, degree;
    const uint8_t *pair;
    Py_ssize_t pairs;
    METHOD("iiy#", &index, &degree, &pair, &pairs);
    Family *f = as_family(r, index, degree);
    for (int i = 0; i < pairs; i++)
        if (pairs > degree || pair[i] >= f->unjoined || (i && pair[i] <= pair[i - 1]))
            fail(r, PyExc_ValueError, "no such block");
    const Block *found = block_of(r, f, degree, pair, pairs);
    RETURN(found ? BUILD("II", found->first, found->size) : BUILD("ii", 0, 0));
}

static PyObject *coefficient(Reducer *r, PyObject *arguments)
{
    unsigned int index;
    METHOD("I", &index);
    const Block *b = as_unknown(r, index)->block;
    if (!b)
        RETURN(Py_None);
    int variables[MAX_DEGREE];
    char text[MAX_DEGREE];
    exponents_of(b, index - b->first, variables);
    for (int i = 0; i < b->degree; i++)
        text[i] = variables[i];
    RETURN(BUILD("iy#", b->family->index, text, (Py_ssize_t)b->degree));
}

static PyObject *value_of(Reducer *r, PyObject *arguments)
{
    unsigned int index;
    METHOD("I", &index);
    Affine *value = as_unknown(r, index)->value;
    RETURN(value ? (PyObject *)current(r, value) : Py_None);
}

static PyObject *hold(Reducer *r, PyObject *arguments)
{
    int index, degree, busy;
    METHOD("iip", &index, &degree, &busy);
    Family *f = as_family(r, index, degree);
    int before = f->busy >> degree & 1;
    f->busy ^= (before ^ busy) << degree;
    RETURN(before ? Py_True : Py_False);
}

static PyObject *set_up(Reducer *r, PyObject *arguments)
{
    int p[LANES];
    unsigned long long seed;
    PyObject *host;
    METHOD("(iiii)OK", p, p + 1, p + 2, p + 3, &host, &seed);
    r->host = Py_NewRef(host), r->random = seed;
    for (int i = 0; i < LANES; i++) {
        uint32_t x = p[i];
        for (int step = 0; step < 4; step++) /* Newton's method doubles the right bits. */
            x *= 2 - p[i] * x;
        uint64_t one = ((uint64_t)1 << 32) % p[i];
        r->m.prime[i] = p[i], r->m.inverse[i] = x, r->m.one[i] = one, r->m.square[i] = one * one % p[i];
    }
    for (size_t n = 1; n < Py_ARRAY_LENGTH(r->inverses); n++)
        r->inverses[n] = inverse(r, from_integer(r->m, n));
    new_unknowns(r, 1, NULL);
    RETURN(r);
}

static PyObject *create(PyTypeObject *type, PyObject *arguments, PyObject *keywords)
{
    Reducer *r = (Reducer *)type->tp_alloc(type, 0);
    int ready = r && (r->pool = PyList_New(0)) && (r->by_colours = PyDict_New()) &&
                (r->by_labelling = PyDict_New()) && (r->periods = PyDict_New()) &&
                (r->integrals = PyDict_New());
    PyObject *result = ready ? set_up(r, arguments) : NULL;
    Py_XDECREF(r);
    return result;
}

static void dealloc(Reducer *r)
{
    while (r->unknown_count)
        Py_XDECREF(r->unknowns[--r->unknown_count].value);
    while (r->family_count)
        free_family(r->families[--r->family_count]);
    for (int j = 0; j <= MAX_DEPTH; j++)
        Py_XDECREF(r->zetas[j]);
    free(r->unknowns), free(r->families), free(r->slots), free(r->used);
    PyObject *owned[] = {r->host, r->pool, r->by_colours, r->by_labelling, r->periods, r->integrals};
    for (size_t i = 0; i < Py_ARRAY_LENGTH(owned); i++)
        Py_XDECREF(owned[i]);
    Py_TYPE(r)->tp_free(r);
}

static PyObject *get_size(Reducer *r, void *unused) { return PyLong_FromSize_t(r->unknown_count); }

#define ENTRY(name, function) {name, (PyCFunction)function, METH_VARARGS}

static PyTypeObject ReducerType = {
    PyVarObject_HEAD_INIT(NULL, 0)
    .tp_name = "gfdb.engine.families._families.Reducer",
    .tp_basicsize = sizeof(Reducer),
    .tp_flags = Py_TPFLAGS_DEFAULT,
    .tp_new = create,
    .tp_dealloc = (destructor)dealloc,
    .tp_getset = (PyGetSetDef[]){{"size", (getter)get_size}, {NULL}},
    .tp_methods = (PyMethodDef[]){
        ENTRY("series", series), ENTRY("terms", terms), ENTRY("unknowns", unknowns),
        ENTRY("total", total), ENTRY("retagged", retagged), ENTRY("times", product),
        ENTRY("linear", linear), ENTRY("relate", relation), ENTRY("period", get_period),
        ENTRY("tabulated", tabulated), ENTRY("subtracted", get_subtracted),
        ENTRY("efforts", efforts), ENTRY("pole_bound", get_pole_bound),
        ENTRY("is_regulated", regulated), ENTRY("member", member_of), ENTRY("family", family),
        ENTRY("finite_part", get_finite_part), ENTRY("sample", sample), ENTRY("block", block),
        ENTRY("coefficient", coefficient), ENTRY("value", value_of), ENTRY("hold", hold),
        {NULL},
    },
};

PyMODINIT_FUNC PyInit__families(void)
{
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "_families", NULL, -1, NULL};
    PyObject *module = PyModule_Create(&definition);
    if (!module || PyModule_AddType(module, &ReducerType) || PyModule_AddType(module, &AffineType) ||
        PyModule_AddIntMacro(module, MAX_SIZE) || PyModule_AddIntMacro(module, MAX_DEGREE)) {
        Py_XDECREF(module);
        return NULL;
    }
    return module;
}
