/** Reads packet captures, for the decode command. */
@NullMarked
package org.starmesh.daemon.capture;

import org.jspecify.annotations.NullMarked;
