/** Reads scenarios from files and flags. */
@NullMarked
package org.starmesh.sim.command.input;

import org.jspecify.annotations.NullMarked;
