"""Filter expressions and format strings in the language of bcftools, worked out on the columns of fields."""
