/** Nodes, their kernels and the links between them, in virtual time. */
@NullMarked
package org.starmesh.sim.network;

import org.jspecify.annotations.NullMarked;
