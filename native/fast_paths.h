/* Quicker forms of the calls that mypyc's code makes most. Each means the same as the one that it
 * replaces, and falls back on it. Half of a check would otherwise be spent in CPython's allocator.
 */

/* No user sees a traceback, and the code for them is a large part of the build. */
#define CPy_AddTraceback(file, function, line, globals) ((void)0)
#define CPy_TypeErrorTraceback(file, function, line, globals, expected, value) \
    CPy_TypeError(expected, value)

/* The pools need the interpreter's lock, and reference counts as these versions keep them. */
#if PY_VERSION_HEX < 0x030E0000 && !defined(Py_GIL_DISABLED) && !defined(Py_REF_DEBUG)

#define POOL_SIZE 128
#define MAX_CAPACITY 16 /* Of a list that is kept. */
#define MAX_NESTING 40  /* Past it, CPython frees a list, as it does so without recursion. */

typedef struct {
    Py_ssize_t count;
    PyObject *items[POOL_SIZE];
} Pool;

/* Empty lists that only the pool refers to, by capacity. To CPython they are alive. */
extern Pool lfpy_lists[MAX_CAPACITY + 1];
void lfpy_release(PyObject *object);
PyObject *lfpy_new_list(Py_ssize_t size);

static inline void lfpy_decref(PyObject *object) {
    if (Py_REFCNT(object) == 1) {
        lfpy_release(object);
    } else {
        Py_DECREF(object);
    }
}

static inline int lfpy_append(PyObject *list, PyObject *item) {
    Py_ssize_t size = PyList_GET_SIZE(list);
    if (unlikely(size >= ((PyListObject *)list)->allocated)) {
        return PyList_Append(list, item);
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

static inline PyObject *lfpy_item_at(PyObject *list, int64_t index) {
    if (likely((uint64_t)index < (uint64_t)PyList_GET_SIZE(list))) {
        return Py_NewRef(PyList_GET_ITEM(list, index));
    }
    return CPyList_GetItemInt64(list, index);
}

static inline PyObject *lfpy_item(PyObject *list, CPyTagged index) {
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

/* Give up the only reference to `object`. */
void lfpy_release(PyObject *object) {
    static int nesting = 0;
    if (PyList_CheckExact(object) && nesting < MAX_NESTING) {
        PyListObject *list = (PyListObject *)object;
        if (list->allocated > 0 && list->allocated <= MAX_CAPACITY) {
            nesting++;
            while (Py_SIZE(list) > 0) {
                PyObject *item = list->ob_item[Py_SIZE(list) - 1];
                Py_SET_SIZE(list, Py_SIZE(list) - 1);
                if (item != NULL) {
                    lfpy_decref(item);
                }
            }
            nesting--;
            /* Freeing an item can run any code, and `gc.get_objects` can give that the list. */
            if (Py_REFCNT(object) == 1 && list->allocated <= MAX_CAPACITY) {
                Pool *pool = &lfpy_lists[list->allocated];
                if (pool->count < POOL_SIZE) {
                    pool->items[pool->count++] = object;
                    return;
                }
            }
            Py_DECREF(object);
            return;
        }
    }
    Py_SET_REFCNT(object, 0);
    Py_TYPE(object)->tp_dealloc(object);
}

PyObject *lfpy_new_list(Py_ssize_t size) {
    /* An empty list is about to grow, and these are the capacities that CPython would give it. */
    Py_ssize_t capacity = size ? size : lfpy_lists[8].count ? 8 : 4;
    if ((size_t)capacity <= MAX_CAPACITY && lfpy_lists[capacity].count > 0) {
        Pool *pool = &lfpy_lists[capacity];
        PyListObject *list = (PyListObject *)pool->items[--pool->count];
        if (likely(Py_REFCNT(list) == 1 && Py_SIZE(list) == 0 && list->allocated == capacity)) {
            for (Py_ssize_t at = 0; at < size; at++) {
                ((PyObject *volatile *)list->ob_item)[at] = NULL; /* A call of memset is slower. */
            }
            Py_SET_SIZE(list, size);
            return (PyObject *)list;
        }
        Py_DECREF(list);
    }
    return PyList_New(size);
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
