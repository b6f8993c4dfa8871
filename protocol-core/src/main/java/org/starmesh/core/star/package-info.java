/** Source-tree adaptive routing, with LORA or ORA. See docs/star.md. */
@NullMarked
package org.starmesh.core.star;

import org.jspecify.annotations.NullMarked;
