/* The Python type Field, with the conversions into it; and the module itself. */
#include "layers.h"

residue as_residue(Field *field, PyObject *integer)
{
    int large;
    long long value = PyLong_AsLongLongAndOverflow(integer, &large);
    if (value == -1 && PyErr_Occurred())
        fail(NULL, NULL);
    if (!large)
        return from_integer(field->modulus, value);
    residue r;
    for (int i = 0; i < LANES; i++) {
        PyObject *rest =
            checked(PyObject_CallMethod(integer, "__mod__", "i", field->modulus.prime[i]));
        r[i] = as_integer(rest);
        Py_DECREF(rest);
    }
    return multiply(field->modulus, r, field->modulus.square);
}

/* By Fermat's little theorem. */
residue inverse(Field *field, residue a)
{
    const Modulus m = field->modulus;
    if (!is_zero(a == 0))
        fail(PyExc_ZeroDivisionError, "a denominator vanishes modulo one of the primes");
    residue result = m.one;
    for (int bit = 0; bit < 31; bit++, a = multiply(m, a, a)) {
        residue chosen = -((m.prime - 2) >> bit & 1);
        result = multiply(m, result, (a & chosen) | (m.one & ~chosen));
    }
    return result;
}

residue fraction(Field *field, long long numerator, long long denominator)
{
    const Modulus m = field->modulus;
    if (denominator < 0)
        numerator = -numerator, denominator = -denominator;
    residue share = 0 < denominator && denominator < SMALL_INVERSES
                        ? field->inverses[denominator]
                        : inverse(field, from_integer(m, denominator));
    return numerator == 1 ? share : multiply(m, from_integer(m, numerator), share);
}

residue as_fraction(Field *field, PyObject *numerator, PyObject *denominator)
{
    int large;
    long long small = PyLong_AsLongLongAndOverflow(denominator, &large);
    residue share =
        small > 0 ? fraction(field, 1, small) : inverse(field, as_residue(field, denominator));
    return multiply(field->modulus, as_residue(field, numerator), share);
}

static residue as_remainders(PyObject *packed)
{
    residue plain;
    if (!PyBytes_Check(packed) || PyBytes_GET_SIZE(packed) != sizeof plain)
        fail(PyExc_TypeError, "expected bytes with one remainder for each prime");
    memcpy(&plain, PyBytes_AS_STRING(packed), sizeof plain);
    return plain;
}

PyObject *remainders_as_bytes(Field *field, residue value)
{
    residue plain = remainders(field->modulus, value);
    return checked(PyBytes_FromStringAndSize((char *)&plain, sizeof plain));
}

int monomial_product(Field *field, int i, int j)
{
    if (!i || !j)
        return i + j;
    uint64_t key = (uint64_t)i << 32 | j;
    int product = *entry(&field->products, key);
    if (!product) {
        PyObject *answer = checked(PyObject_CallMethod(field->algebra, "product", "ii", i, j));
        product = as_integer(answer);
        Py_DECREF(answer);
        *entry(&field->products, key) = product;
    }
    return product;
}

static PyObject *create(PyTypeObject *type, PyObject *arguments, PyObject *keywords)
{
    int p[LANES];
    PyObject *algebra;
    if (!PyArg_ParseTuple(arguments, "(iiii)O", p, p + 1, p + 2, p + 3, &algebra))
        return NULL;
    GUARD
    Field *self = (Field *)checked(type->tp_alloc(type, 0));
    self->algebra = Py_NewRef(algebra);
    self->tables = zeroed(1, sizeof(Tables));
    for (int i = 0; i < LANES; i++) {
        uint32_t x = p[i];
        for (int step = 0; step < 4; step++) /* Newton's method doubles the right bits. */
            x *= 2 - p[i] * x;
        uint64_t one = ((uint64_t)1 << 32) % p[i];
        self->modulus.prime[i] = p[i];
        self->modulus.inverse[i] = x;
        self->modulus.one[i] = one;
        self->modulus.square[i] = one * one % p[i];
    }
    for (int n = 1; n < SMALL_INVERSES; n++)
        self->inverses[n] = inverse(self, from_integer(self->modulus, n));
    residue earlier = self->modulus.one; /* in the lane i, the product of the primes before it */
    for (int i = 0; i < LANES - 1; i++) {
        residue later = (residue){0, 1, 2, 3} > i;
        residue prime = (from_integer(self->modulus, p[i]) & later) | (self->modulus.one & ~later);
        earlier = multiply(self->modulus, earlier, prime);
    }
    self->garner = remainders(self->modulus, inverse(self, earlier));
    RETURN((PyObject *)self);
}

static void dealloc(Field *self)
{
    if (self->tables)
        free_tables(self->tables);
    free(self->products.entries);
    Py_XDECREF(self->algebra);
    Py_TYPE(self)->tp_free(self);
}

static PyObject *series(Field *self, PyObject *arguments)
{
    PyObject *terms;
    int order;
    if (!PyArg_ParseTuple(arguments, "O!i", &PyList_Type, &terms, &order))
        return NULL;
    GUARD
    Pure *out = new_pure(self, order);
    for (Py_ssize_t i = 0; i < PyList_GET_SIZE(terms); i++) {
        int power, monomial;
        PyObject *value, *denominator = NULL;
        if (!PyArg_ParseTuple(PyList_GET_ITEM(terms, i), "iiO|O", &power, &monomial, &value,
                              &denominator))
            fail(NULL, NULL);
        if (power <= order)
            add_term(self, &out->sum, power, monomial,
                     denominator ? as_fraction(self, value, denominator)
                                 : multiply(self->modulus, as_remainders(value), self->modulus.square));
    }
    RETURN(finished(out));
}

/* Add −exponent · Σ_k (−xε)^k/k · ζ(k), with ζ(k) from a series in which it multiplies ε^k. */
static void add_logarithm(Field *field, Sum *out, const Sum *zetas, residue x, int exponent,
                          int order)
{
    const Modulus m = field->modulus;
    residue power = m.one;
    for (int i = 0, k = 0; i < zetas->count && zetas->blocks[i].power <= order; i++) {
        for (; k < zetas->blocks[i].power; k++)
            power = multiply(m, power, negate(m, x));
        add_block(field, out, zetas->blocks + i, k,
                  multiply(m, power, fraction(field, -exponent, k)));
    }
}

static PyObject *closed_form(Field *self, PyObject *arguments)
{
    PyObject *linear, *gammas, *geometric, *zetas;
    int order, low = 0, exponent;
    long long n, a;
    if (!PyArg_ParseTuple(arguments, "O!O!OOi", &PyTuple_Type, &linear, &PyTuple_Type, &gammas,
                          &geometric, &zetas, &order))
        return NULL;
    GUARD
    const Modulus m = self->modulus;
    const Pure *ones = as_pure(geometric, self), *zeta = as_pure(zetas, self);
    residue lead = m.one;
    for (Py_ssize_t i = 0; i < PyTuple_GET_SIZE(linear); i++) {
        if (!PyArg_ParseTuple(PyTuple_GET_ITEM(linear, i), "LLi", &n, &a, &exponent))
            fail(NULL, NULL);
        residue factor = exponent > 0 ? from_integer(m, n ? n : a) : fraction(self, 1, n ? n : a);
        for (int k = 0; k < abs(exponent); k++)
            lead = multiply(m, lead, factor);
        low += n ? 0 : exponent;
    }
    int depth = Py_MIN(order - low, Py_MIN(ones->order, zeta->order));
    Sum logarithm = {0};
    for (Py_ssize_t i = 0; i < PyTuple_GET_SIZE(linear); i++)
        if (PyArg_ParseTuple(PyTuple_GET_ITEM(linear, i), "LLi", &n, &a, &exponent) && n && a)
            add_logarithm(self, &logarithm, &ones->sum, fraction(self, a, n), exponent, depth);
    for (Py_ssize_t i = 0; i < PyTuple_GET_SIZE(gammas); i++) {
        if (!PyArg_ParseTuple(PyTuple_GET_ITEM(gammas, i), "Li", &a, &exponent))
            fail(NULL, NULL);
        add_logarithm(self, &logarithm, &zeta->sum, from_integer(m, a), -exponent, depth);
    }
    trim(&logarithm);
    Pure *out = new_pure(self, depth + low);
    add_exponential(self, &out->sum, &logarithm, lead, depth);
    clear(&logarithm);
    for (int i = 0; i < out->sum.count; i++)
        out->sum.blocks[i].power += low;
    RETURN(finished(out));
}

/* Euclid's algorithm on the remainders modulo three primes; see Reconstruction in exact.py. */
static PyObject *short_fraction(Field *self, PyObject *arguments)
{
    typedef __int128 wide;
    const char *packed;
    Py_ssize_t size;
    int margin;
    residue r, p = self->modulus.prime;
    if (!PyArg_ParseTuple(arguments, "y#i", &packed, &size, &margin))
        return NULL;
    if (size != sizeof r)
        return PyErr_Format(PyExc_ValueError, "expected one remainder for each prime");
    memcpy(&r, packed, sizeof r);
    wide numerator = r[0], above = p[0], denominator = 1, denominator_above = 0,
         spare = p[LANES - 1];
    for (int i = 1; i < LANES - 1; above *= p[i++]) /* Garner's form of the Chinese remainders */
        numerator += above * ((r[i] - numerator % p[i] + p[i]) * self->garner[i] % p[i]);
    while (numerator) {
        wide quotient = above / numerator, rest = above - quotient * numerator;
        if (quotient > margin && (numerator - r[LANES - 1] * denominator) % spare == 0) {
            char texts[2][40];
            wide parts[2] = {numerator, denominator < 0 ? -denominator : denominator};
            for (int i = 0; i < 2; i++)
                sprintf(texts[i], "%s%llx%016llx", !i && denominator < 0 ? "-" : "",
                        (unsigned long long)(parts[i] >> 64), (unsigned long long)parts[i]);
            return Py_BuildValue("NN", PyLong_FromString(texts[0], NULL, 16),
                                 PyLong_FromString(texts[1], NULL, 16));
        }
        wide next = denominator_above - quotient * denominator;
        above = numerator, numerator = rest;
        denominator_above = denominator, denominator = next;
    }
    Py_RETURN_NONE;
}

PyTypeObject FieldType = {
    PyVarObject_HEAD_INIT(NULL, 0)
    .tp_name = "gfdb.algebra.kernel._kernel.Field",
    .tp_basicsize = sizeof(Field),
    .tp_flags = Py_TPFLAGS_DEFAULT,
    .tp_new = create,
    .tp_dealloc = (destructor)dealloc,
    .tp_methods = (PyMethodDef[]){
        {"series", (PyCFunction)series, METH_VARARGS},
        {"function", (PyCFunction)function_of_terms, METH_O},
        {"short_fraction", (PyCFunction)short_fraction, METH_VARARGS},
        {"closed_form", (PyCFunction)closed_form, METH_VARARGS},
        {NULL},
    },
};

static PyObject *mzv_counts(void)
{
    PyObject *counts = PyTuple_New(WEIGHTS);
    for (int w = 0; counts && w < WEIGHTS; w++)
        PyTuple_SET_ITEM(counts, w, PyLong_FromLong(constant_count[w]));
    return counts;
}

PyMODINIT_FUNC PyInit__kernel(void)
{
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "_kernel", NULL, -1,
                                     function_operations};
    choose_loops(NULL);
    prepare_shapes();
    PyObject *errors = PyImport_ImportModule("gfdb.errors");
    TooLong = errors ? PyObject_GetAttrString(errors, "OutOfReach") : NULL;
    Inconsistent = TooLong ? PyObject_GetAttrString(errors, "Inconsistent") : NULL;
    Py_XDECREF(errors);
    PyObject *module = Inconsistent ? PyModule_Create(&definition) : NULL;
    if (!module || PyModule_AddType(module, &FieldType) || PyModule_AddType(module, &PureType) ||
        PyModule_AddType(module, &DenseFunctionType) || PyModule_AddType(module, &SpanType) ||
        PyModule_AddIntMacro(module, EXACT) || PyModule_AddIntMacro(module, MAX_LENGTH) ||
        PyModule_AddIntMacro(module, MAX_LENGTH_WITH_Y) ||
        PyModule_AddObject(module, "MZV_COUNTS", mzv_counts())) {
        Py_XDECREF(module);
        return NULL;
    }
    return module;
}
