/** BEST: bandwidth-efficient source tracing. See docs/protocols/dst.md. */
@NullMarked
package org.starmesh.core.best;

import org.jspecify.annotations.NullMarked;
