/** Immutable sorted lists whose versions share their storage, so that changing a large table costs little. */
@NullMarked
package org.starmesh.core.sorted;

import org.jspecify.annotations.NullMarked;
