/** Sends the data of a run, and computes its statistics. */
@NullMarked
package org.starmesh.sim.measure;

import org.jspecify.annotations.NullMarked;
