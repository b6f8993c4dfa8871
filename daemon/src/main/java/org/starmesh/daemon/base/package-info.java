/** Small helpers that know nothing of the rest of the daemon. */
@NullMarked
package org.starmesh.daemon.base;

import org.jspecify.annotations.NullMarked;
