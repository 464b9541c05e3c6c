const NAMES = `
between-frames bone-cycle cache-too-large catmullrom-molang controller-cycle duplicate-definition
duplicate-keyframe empty-controller empty-file empty-input entity-too-new geckolib-only geometry-cycle
internal-error invalid-definition invalid-json invalid-name invalid-value limit-exceeded link-cycle
long-clip misplaced-file misplaced-query missing-animation missing-base missing-behavior missing-bone
missing-geometry missing-initial-state missing-key missing-locator missing-parent-bone
missing-render-controller missing-state missing-subpack missing-texture molang-dialect molang-syntax
no-entities no-match not-finite nothing-drawn nothing-played output-in-the-way output-is-a-folder outside-input
post-only-key query-arguments repeated-key retired-query schema-mismatch shard-damaged shard-inputs-differ
texture-outside-pack too-many-coats trailing-text transition-cycle uncertain-pairing uncertain-texture undeclared-animation
undeclared-effect undeclared-resource unknown-curve unknown-encoding unknown-key unknown-query
unknown-resource unpaired-animation unpaired-model unreachable-state unread-input unreadable-cache
unreadable-file unreadable-material unreadable-output unreadable-texture unset-variable
unsupported-feature worker-died write-failed wrong-format-version zero-length-animation`;

/** Every diagnostic's code. A test holds this to the source and to docs/diagnostics.md. */
export const CODES: readonly string[] = NAMES.trim().split(/\s+/);
