/** DST: the dynamic source tree protocol. See docs/dst.md. */
@NullMarked
package org.starmesh.core.dst;

import org.jspecify.annotations.NullMarked;
