/** STARA: traffic-dependent multipath routing by measured delay. See docs/protocols/stara.md. */
@NullMarked
package org.starmesh.core.stara;

import org.jspecify.annotations.NullMarked;
