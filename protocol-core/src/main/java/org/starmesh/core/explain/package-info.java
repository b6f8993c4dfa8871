/**
 * What the modes share in building a {@link org.starmesh.core.RouteExplanation}. An explanation is made only when it is
 * asked for, by putting the mode's own tests to its present state, so routing keeps no record for it.
 */
@NullMarked
package org.starmesh.core.explain;

import org.jspecify.annotations.NullMarked;
