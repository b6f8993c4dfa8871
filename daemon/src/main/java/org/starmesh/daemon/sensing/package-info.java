/** Turns what the kernel can tell of a link into the router's events. */
@NullMarked
package org.starmesh.daemon.sensing;

import org.jspecify.annotations.NullMarked;
