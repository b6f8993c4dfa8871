/** LVRI: link vectors in regions of interest. See docs/lvri.md. */
@NullMarked
package org.starmesh.core.lvri;

import org.jspecify.annotations.NullMarked;
