/** DST: the dynamic source tree protocol. See docs/protocols/dst.md. */
@NullMarked
package org.starmesh.core.dst;

import org.jspecify.annotations.NullMarked;
