/* Periods from three-vertex cuts and the polynomials Φ of their families, modulo four primes.
 *
 * `rules/cuts.py` and `family.py` state the formulas, and the tests hold this code against them.
 * A coefficient of Φ that is not known yet is an *unknown*. Every value is a series in e whose terms
 * are MZVs times at most one unknown, and every rule is a value that must vanish (`relate`).
 */
#pragma once

#include "../vertex_sets.h"

#include <setjmp.h>

#include "../../algebra/kernel/residue.h"

#pragma GCC visibility push(hidden)

#define MAX_SIZE 16   /* vertices of a completed graph */
#define MAX_PAIRS (MAX_SIZE * (MAX_SIZE - 1) / 2)
#define MAX_DEGREE 9  /* of a table */
#define MAX_DEPTH 30  /* the last power of a series less its first */
#define EXACT (1 << 20)

typedef struct {
    int size;
    weight half; /* D/2 */
    weight w[MAX_SIZE][MAX_SIZE];
} Graph;

typedef struct {
    residue c;
    int power;
    uint32_t unknown; /* 0 for none */
    uint32_t monomial;
} Term;

/* A series, known through e^order. Each bit of `tags` is a method or an ingest that it rests on. */
typedef struct {
    PyObject_HEAD
    Term *terms; /* by ascending power */
    int count, order;
    int has_unknowns;
    size_t stamp; /* how many unknowns were solved when it was last brought up to date */
    uint64_t tags;
} Affine;

typedef struct Family Family;

/* The monomials of one degree that hold the slopes of exactly these unjoined pairs. */
typedef struct {
    Family *family;
    int degree, pairs;
    uint8_t pair[MAX_DEGREE];
    uint32_t first, size; /* its unknowns */
    enum { UNTRIED, CUTS_TRIED, ALL_TRIED } state;
} Block;

/* A divergent split, by its side without the last vertex; or the whole graph. */
typedef struct {
    vertex_set side;
    uint8_t anchors[2][2]; /* for the side contracted, and for the other side */
    int depth;             /* the most splits that nest within it, itself included */
    int choices;           /* of disjoint splits within it */
    uint16_t *chosen;      /* for each choice, the count and then the positions of the splits */
} Split;

struct Family {
    int index, logarithmic;
    int8_t size, h, n[MAX_SIZE][MAX_SIZE];
    uint64_t colour[MAX_SIZE];
    Family *similar; /* the next one with the same colours */
    int splits;
    Split *split;    /* by ascending size, and last the whole graph */
    int joined, unjoined;           /* coordinates: d and edges, then unjoined pairs */
    uint8_t coordinate[MAX_PAIRS][2];
    uint16_t busy;                  /* the degrees that the rules in Python are at work on */
    size_t solved;                  /* how many of its coefficients are */
    PyObject *blocks;
};

typedef struct {
    Affine *value; /* once it is solved */
    Block *block;  /* none if it stands for something that is out of reach */
    size_t mark;
} Unknown;

typedef struct Guard {
    jmp_buf target;
    struct Guard *outer;
    Py_ssize_t pool;
} Guard;

typedef struct {
    PyObject_HEAD
    Modulus m;
    residue inverses[64];
    PyObject *host;
    Guard *guard;
    PyObject *pool; /* owns every value until the call from Python returns */
    uint64_t random;

    Term *slots; /* a hash table in which terms are added up */
    uint32_t *used, slot_count, used_count;
    uint64_t slot_tags;
    struct { uint32_t i, j, product; } products[1 << 14];
    Affine *zetas[MAX_DEPTH + 1];

    Unknown *unknowns;
    size_t unknown_count, unknown_capacity, solved, mark;

    Family **families;
    int family_count;
    PyObject *by_colours, *by_labelling, *periods, *integrals;
} Reducer;

extern PyTypeObject AffineType;

/* A hash, for colouring vertices. */
static inline uint64_t mixed(uint64_t x)
{
    x = (x ^ x >> 31) * 0x9E3779B97F4A7C15u;
    return (x ^ x >> 29) * 0xBF58476D1CE4E5B9u;
}

/* objects.c: errors leave by longjmp */
_Noreturn void fail(Reducer *r, PyObject *type, const char *message);
void *zeroed(Reducer *r, size_t count, size_t size);
PyObject *pooled(Reducer *r, PyObject *object);
void release(Reducer *r, Py_ssize_t mark);
int as_graph(PyObject *object, Graph *graph);
PyObject *graph_object(Reducer *r, const Graph *graph);
#define CALL(r, name, ...) pooled(r, PyObject_CallMethod(r->host, name, __VA_ARGS__))

/* affine.c */
residue inverse(Reducer *r, residue a);
void add_term(Reducer *r, int power, uint32_t unknown, uint32_t monomial, residue c);
void add_series(Reducer *r, const Affine *a, residue factor, int shift, int order);
Affine *collected(Reducer *r, int order);
Affine *current(Reducer *r, Affine *a);
Affine *difference(Reducer *r, Affine *a, Affine *b, int order);
Affine *times(Reducer *r, Affine *a, Affine *b, int order);
Affine *out_of_reach(Reducer *r, int low, int order);
static inline int low(const Affine *a) { return a->count ? a->terms[0].power : a->order + 1; }

/* relations.c */
uint32_t new_unknowns(Reducer *r, size_t count, Block *block);
Affine *relate(Reducer *r, Affine *zero, PyObject *solved);

/* closed.c */
typedef struct {
    int count;
    struct { weight alpha; int exponent; } factor[8 * MAX_SIZE];
} Gammas;
Affine *gamma_product(Reducer *r, const Gammas *gammas, int depth);
Affine *scale_integral(Reducer *r, weight omega, weight half, int order);

/* cuts.c */
typedef struct {
    Gammas gammas;
    int low, vanishes, infinite, cores;
    Graph core[MAX_SIZE / 2];
} Pieces;
vertex_set loose_part(const Graph *graph, vertex_set *corners);
void split_at_cuts(const Graph *graph, Pieces *pieces);
int divergent_splits(const Graph *graph, vertex_set *sides, weight *omegas, int most);
int is_regulated(const Graph *graph);
int has_scaleless_part(const Graph *graph);
void complete(const Graph *graph, int a, int b, Graph *completed);
double effort(const Graph *graph);

/* family.c */
Family *family_of(Reducer *r, const Graph *graph, Graph *member);
void free_family(Family *family);

/* forests.c */
int unregulated_splits(const Family *family, const Graph *member);
Affine *period(Reducer *r, const Graph *graph, int order);
Affine *period_by_table(Reducer *r, Family *family, const Graph *member, int order);
int pole_bound(Reducer *r, const Graph *graph);

/* r_operation.c */
typedef struct {
    vertex_set vertices;
    int self_energy;
    Affine *counterterm;
} Subgraph;
void weighted(const Graph *counts, Graph *graph);
Affine *subtracted(Reducer *r, const Graph *counts, const Subgraph *subgraphs, int count, int order);

/* polynomials.c */
Block *block_of(Reducer *r, Family *family, int degree, const uint8_t *pair, int pairs);
Affine *finite_part(Reducer *r, Family *family, const Graph *member, int degree);
void exponents_of(const Block *block, uint32_t position, int *variables);

/* directions.c */
int draw(Reducer *r, const Family *family, const vertex_set *absent, const vertex_set *plain,
         int with_dimension, Graph *member);

#pragma GCC visibility pop
