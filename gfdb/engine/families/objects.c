/* Python objects in the reducer: who owns them, how errors leave, and graphs as tuples. */
#include "reducer.h"

void fail(Reducer *r, PyObject *type, const char *message)
{
    if (type)
        PyErr_SetString(type, message);
    while (r->used_count)
        r->slots[r->used[--r->used_count]].monomial = 0;
    r->slot_tags = 0;
    longjmp(r->guard->target, 1);
}

void *zeroed(Reducer *r, size_t count, size_t size)
{
    void *memory = calloc(count, size);
    if (!memory)
        fail(r, PyExc_MemoryError, "out of memory");
    return memory;
}

/* Hand a new reference to the pool. */
PyObject *pooled(Reducer *r, PyObject *object)
{
    int failed = !object || PyList_Append(r->pool, object);
    Py_XDECREF(object);
    if (failed)
        fail(r, NULL, NULL);
    return object;
}

void release(Reducer *r, Py_ssize_t mark) { PyList_SetSlice(r->pool, mark, PY_SSIZE_T_MAX, NULL); }

int as_graph(PyObject *object, Graph *graph)
{
    PyObject *rows;
    long long half;
    if (!PyArg_ParseTuple(object, "LO!", &half, &PyTuple_Type, &rows))
        return 0;
    graph->half = half, graph->size = PyTuple_GET_SIZE(rows);
    if (graph->size > MAX_SIZE || graph->size < 2)
        return PyErr_SetString(PyExc_OverflowError, "no table has this many vertices"), 0;
    for (int u = 0; u < graph->size; u++)
        for (int v = 0; v < graph->size; v++) {
            PyObject *entry = PyTuple_GetItem(PyTuple_GET_ITEM(rows, u), v);
            if (!entry || ((graph->w[u][v] = PyLong_AsLongLong(entry)) == -1 && PyErr_Occurred()))
                return 0;
        }
    return 1;
}

PyObject *graph_object(Reducer *r, const Graph *graph)
{
    PyObject *rows = pooled(r, PyTuple_New(graph->size));
    for (int u = 0; u < graph->size; u++) {
        PyObject *row = pooled(r, PyTuple_New(graph->size));
        for (int v = 0; v < graph->size; v++)
            PyTuple_SET_ITEM(row, v, Py_NewRef(pooled(r, PyLong_FromLongLong(graph->w[u][v]))));
        PyTuple_SET_ITEM(rows, u, Py_NewRef(row));
    }
    return pooled(r, Py_BuildValue("LO", (long long)graph->half, rows));
}
