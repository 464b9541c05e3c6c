/** Ends the run, for the `Overrun` given, at the routine that starts at instruction `entry`. It never returns. */
export declare function overrun(kind: i32, entry: i32): void;

/** Tells of an event of the live entity with this index. */
export declare function event(entity: i32, id: i32): void;
