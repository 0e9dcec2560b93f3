/* Quicker forms of the calls that mypyc's code makes most. Each means the same as the one that it
 * replaces, and falls back on it. Half of a check would otherwise be spent in CPython's allocator.
 */

/* No user sees a traceback, and the code for them is a large part of the build. */
#define CPy_AddTraceback(file, function, line, globals) ((void)0)
#define CPy_TypeErrorTraceback(file, function, line, globals, expected, value) \
    CPy_TypeError(expected, value)

/* The pools need the interpreter's lock, and reference counts as these versions keep them. */
#if PY_VERSION_HEX < 0x030E0000 && !defined(Py_GIL_DISABLED) && !defined(Py_REF_DEBUG)

#ifdef __GNUC__
#define ALWAYS_INLINE inline __attribute__((always_inline))
#else
#define ALWAYS_INLINE inline
#endif

#define POOL_SIZE 256
#define KEPT_NUMBERS 4096
#define MAX_CAPACITY 16 /* Of a list that is kept. */
#define MAX_NESTING 40  /* Past it, CPython frees a list, as it does so without recursion. */

typedef struct {
    Py_ssize_t count;
    PyObject *items[POOL_SIZE];
} Pool;

/* Empty lists that only the pool refers to, by capacity. The collector does not see them. */
extern Pool lfpy_lists[MAX_CAPACITY + 1];
void lfpy_release(PyObject *object);
PyObject *lfpy_new_list(Py_ssize_t size);
int lfpy_grow(PyObject *list, PyObject *item);
PyObject *lfpy_new_number(Py_ssize_t value);
extern PyObject *lfpy_numbers[KEPT_NUMBERS];

static ALWAYS_INLINE void lfpy_decref(PyObject *object) {
    if (object->ob_refcnt == 1) {
        lfpy_release(object);
#if PY_VERSION_HEX >= 0x030C0000
    } else if (_Py_IsImmortal(object)) {
#endif
    } else {
        object->ob_refcnt--;
    }
}

static inline int lfpy_append(PyObject *list, PyObject *item) {
    Py_ssize_t size = PyList_GET_SIZE(list);
    if (unlikely(size >= ((PyListObject *)list)->allocated)) {
        return lfpy_grow(list, item);
    }
    PyList_SET_ITEM(list, size, Py_NewRef(item));
    Py_SET_SIZE(list, size + 1);
    return 0;
}

static inline PyObject *lfpy_pop(PyObject *list) {
    Py_ssize_t size = PyList_GET_SIZE(list);
    Py_ssize_t capacity = ((PyListObject *)list)->allocated;
    if (unlikely(size == 0 || (capacity > 64 && size <= capacity / 2) || !PyList_CheckExact(list))) {
        return CPyList_PopLast(list);
    }
    PyObject *item = PyList_GET_ITEM(list, size - 1);
    Py_SET_SIZE(list, size - 1);
    return item;
}

static ALWAYS_INLINE PyObject *lfpy_item_at(PyObject *list, int64_t index) {
    if (likely((uint64_t)index < (uint64_t)PyList_GET_SIZE(list))) {
        return Py_NewRef(PyList_GET_ITEM(list, index));
    }
    return CPyList_GetItemInt64(list, index);
}

static ALWAYS_INLINE PyObject *lfpy_item(PyObject *list, CPyTagged index) {
    if (likely(CPyTagged_CheckShort(index) && index >> 1 < (size_t)PyList_GET_SIZE(list))) {
        return Py_NewRef(PyList_GET_ITEM(list, index >> 1));
    }
    return CPyList_GetItem(list, index);
}

static inline PyObject *lfpy_borrowed_item(PyObject *list, CPyTagged index) {
    if (likely(CPyTagged_CheckShort(index) && index >> 1 < (size_t)PyList_GET_SIZE(list))) {
        return PyList_GET_ITEM(list, index >> 1);
    }
    return CPyList_GetItemBorrow(list, index);
}

static inline PyObject *lfpy_number(Py_ssize_t value) {
    if (likely((size_t)value < KEPT_NUMBERS && lfpy_numbers[value] != NULL)) {
        return Py_NewRef(lfpy_numbers[value]);
    }
    return lfpy_new_number(value);
}

static inline PyObject *lfpy_boxed(CPyTagged number) {
    if (likely(CPyTagged_CheckShort(number))) {
        return lfpy_number(CPyTagged_ShortAsSsize_t(number));
    }
    return CPyTagged_StealAsObject(number);
}

/* `pool` holds dead instances of the class `own`, and of no subclass. */
static inline PyObject *lfpy_allocate(Pool *pool, PyTypeObject *own, PyTypeObject *type, size_t size) {
    if (unlikely(pool->count == 0 || type != own)) {
        return type->tp_alloc(type, 0);
    }
    PyObject *object = pool->items[--pool->count];
    memset((char *)object + sizeof(PyObject), 0, size - sizeof(PyObject));
    Py_SET_REFCNT(object, 1);
    if (PyType_IS_GC(type)) {
        PyObject_GC_Track(object);
    }
    return object;
}

static inline void lfpy_free(Pool *pool, PyTypeObject *own, PyObject *object) {
    if (likely(pool->count < POOL_SIZE && Py_IS_TYPE(object, own))) {
        pool->items[pool->count++] = object;
    } else {
        Py_TYPE(object)->tp_free(object);
    }
}

#ifdef LFPY_DEFINE
Pool lfpy_lists[MAX_CAPACITY + 1];
PyObject *lfpy_numbers[KEPT_NUMBERS];

PyObject *lfpy_new_number(Py_ssize_t value) {
    PyObject *number = PyLong_FromSsize_t(value);
    if (number == NULL) {
        CPyError_OutOfMemory();
    }
    if ((size_t)value < KEPT_NUMBERS) {
        lfpy_numbers[value] = Py_NewRef(number);
    }
    return number;
}

/* `list` is empty and untracked, and nothing else refers to it. */
static inline void keep(PyListObject *list) {
    Pool *pool = &lfpy_lists[list->allocated];
    if (likely(pool->count < POOL_SIZE)) {
        pool->items[pool->count++] = (PyObject *)list;
    } else {
        Py_DECREF(list);
    }
}

/* An empty, untracked list of this capacity, or NULL. */
static inline PyListObject *kept(Py_ssize_t capacity) {
    if ((size_t)capacity > MAX_CAPACITY || lfpy_lists[capacity].count == 0) {
        return NULL;
    }
    return (PyListObject *)lfpy_lists[capacity].items[--lfpy_lists[capacity].count];
}

/* Give up the only reference to `object`. */
void lfpy_release(PyObject *object) {
    static int nesting = 0;
    PyListObject *list = (PyListObject *)object;
    if (PyList_CheckExact(object) && (size_t)list->allocated <= MAX_CAPACITY &&
        nesting < MAX_NESTING) {
        /* A collection that is under way may be about to clear it, and freeing can run any code. */
        PyObject_GC_UnTrack(object);
        nesting++;
        for (Py_ssize_t at = Py_SIZE(list) - 1; at >= 0; at--) {
            if (list->ob_item[at] != NULL) {
                lfpy_decref(list->ob_item[at]);
            }
        }
        nesting--;
        Py_SET_SIZE(list, 0);
        keep(list);
        return;
    }
    Py_SET_REFCNT(object, 0);
    Py_TYPE(object)->tp_dealloc(object);
}

PyObject *lfpy_new_list(Py_ssize_t size) {
    PyListObject *list = kept(size);
    if (list == NULL) {
        return PyList_New(size);
    }
    for (Py_ssize_t at = 0; at < size; at++) {
        ((PyObject *volatile *)list->ob_item)[at] = NULL; /* A call of memset is slower. */
    }
    Py_SET_SIZE(list, size);
    PyObject_GC_Track(list);
    return (PyObject *)list;
}

/* Append to a full list. It trades arrays with a kept list of the capacity that CPython would give. */
int lfpy_grow(PyObject *object, PyObject *item) {
    PyListObject *list = (PyListObject *)object;
    Py_ssize_t size = Py_SIZE(list), capacity = size < 4 ? 4 : size < 8 ? 8 : 16;
    PyListObject *other = size == list->allocated && size < capacity ? kept(capacity) : NULL;
    if (other == NULL) {
        return PyList_Append(object, item);
    }
    PyObject **items = other->ob_item;
    for (Py_ssize_t at = 0; at < size; at++) {
        ((PyObject *volatile *)items)[at] = list->ob_item[at];
    }
    items[size] = Py_NewRef(item);
    other->ob_item = list->ob_item;
    other->allocated = size;
    list->ob_item = items;
    list->allocated = capacity;
    Py_SET_SIZE(list, size + 1);
    keep(other);
    return 0;
}
#endif

#undef CPy_DECREF
#undef Py_CLEAR
#define CPy_DECREF(object) lfpy_decref((PyObject *)(object))
#define Py_CLEAR(place) \
    do { \
        PyObject *old = (PyObject *)(place); \
        (place) = NULL; \
        if (old != NULL) lfpy_decref(old); \
    } while (0)
#define CPyTagged_StealAsObject lfpy_boxed
#if SIZEOF_SIZE_T == 8
#define PyLong_FromLongLong lfpy_number
#endif
#define PyList_New lfpy_new_list
#define PyList_Append lfpy_append
#define CPyList_PopLast lfpy_pop
#define CPyList_GetItem lfpy_item
#define CPyList_GetItemInt64 lfpy_item_at
#define CPyList_GetItemBorrow lfpy_borrowed_item
#define CPyList_SetItemUnsafe PyList_SET_ITEM
#define LFPY_POOL(name) static Pool name##_pool;
#define LFPY_ALLOCATE(name) lfpy_allocate(&name##_pool, CPyType_##name, type, sizeof(*self))
#define LFPY_FREE(name) lfpy_free(&name##_pool, CPyType_##name, (PyObject *)self)

#else
#define LFPY_POOL(name)
#define LFPY_ALLOCATE(name) type->tp_alloc(type, 0)
#define LFPY_FREE(name) Py_TYPE(self)->tp_free((PyObject *)self)
#endif

/* In code that is not optimised, calls are no slower than the macros, and compile faster. */
#ifdef LFPY_COLD
#undef CPy_INCREF
#undef CPy_INCREF_NO_IMM
#undef CPy_DECREF
#undef CPy_DECREF_NO_IMM
#undef CPy_XDECREF
#undef CPy_XDECREF_NO_IMM
#undef Py_INCREF
#undef Py_DECREF
#undef Py_XDECREF
#define Py_INCREF(object) Py_IncRef((PyObject *)(object))
#define Py_DECREF(object) Py_DecRef((PyObject *)(object))
#define Py_XDECREF Py_DECREF
#define CPy_INCREF Py_INCREF
#define CPy_INCREF_NO_IMM Py_INCREF
#define CPy_DECREF Py_DECREF
#define CPy_DECREF_NO_IMM Py_DECREF
#define CPy_XDECREF Py_DECREF
#define CPy_XDECREF_NO_IMM Py_DECREF
#endif
