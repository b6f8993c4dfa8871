/** Plain topology broadcast, the baseline of the STAR paper. The daemon does not offer it. */
@NullMarked
package org.starmesh.sim.flood;

import org.jspecify.annotations.NullMarked;
