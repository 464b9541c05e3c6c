/** Ends the run, for the `Overrun` given, at the routine that starts at instruction `entry`. It never returns. */
export declare function overrun(kind: i32, entry: i32): void;
