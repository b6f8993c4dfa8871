/** LVRI: link vectors in regions of interest. See docs/protocols/lvri.md. */
@NullMarked
package org.starmesh.core.lvri;

import org.jspecify.annotations.NullMarked;
