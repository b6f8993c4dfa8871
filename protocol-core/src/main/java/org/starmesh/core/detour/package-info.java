/** Path-vector routes for the prefixes that cannot follow the ordinary path to their nearest announcer. */
@NullMarked
package org.starmesh.core.detour;

import org.jspecify.annotations.NullMarked;
