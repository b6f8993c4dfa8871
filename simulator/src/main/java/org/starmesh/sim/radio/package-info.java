/** The two radio models. */
@NullMarked
package org.starmesh.sim.radio;

import org.jspecify.annotations.NullMarked;
