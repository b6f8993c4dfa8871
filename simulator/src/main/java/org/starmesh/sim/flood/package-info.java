/**
 * Plain topology broadcast, the baseline of the STAR paper: each router floods a numbered advertisement of its links,
 * and routes by shortest paths over all advertisements. The daemon does not offer it.
 */
@NullMarked
package org.starmesh.sim.flood;

import org.jspecify.annotations.NullMarked;
