predicate fzn_disjunctive_strict_reif(array[int] of var int: s, array[int] of var int: d,
    var bool: holds);
