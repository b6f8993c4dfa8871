/** The daemon and its commands. {@code Main} reads the arguments, {@code Daemon} starts and stops, {@code Node} routes. */
@NullMarked
package org.starmesh.daemon;

import org.jspecify.annotations.NullMarked;
