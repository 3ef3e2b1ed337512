"""What all pages share: sign-in, forms, tables, navigation, uploads and charts."""
